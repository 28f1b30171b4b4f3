namespace SweepCluster.Reports.Figures;

/// <summary>A region's outputs that were not observed, and its projections.</summary>
internal sealed class CurveFigures(Report report, RegionResult region)
{
    private const int MostOutputs = 8;

    private readonly ModelDefinition model = report.Job.Model;
    private readonly string subject = region.Region.Name;
    private readonly IReadOnlyList<SeriesFit> observed = region.SeriesFits(report.Job);
    private readonly TimeAxis axis = new(report.Job.Model, region.Region);

    public IEnumerable<Figure> Outputs() => region.Curves
        .Where(curve => !SmallMultiples.IsElement(curve.Output) || curve.Output == model.Roles.Infected || curve.Output == model.Roles.Rt)
        .Where(curve => SeriesOf(curve.Output) is null || (curve.Output == model.Roles.Infected && region.Surveys.Count > 0))
        .OrderBy(curve => curve.Output != model.Roles.Rt && curve.Output != model.Roles.Infected)
        .Take(MostOutputs)
        .Select(curve => Output(curve) with { Topic = IsTheAnswer(curve) ? Topic.Fit : Topic.OtherCurves });

    public IEnumerable<Figure> Projections() => observed.Select(series => series.Output).Take(MostOutputs).Append(model.Roles.Rt)
        .OfType<string>()
        .Distinct()
        .Where(output => region.Projections.Any(projected => projected.Curves.Any(curve => curve.Output == output)))
        .Select(Projection);

    /// <summary>Where the summary leads with R_t, its figure stands beside the fit.</summary>
    private bool IsTheAnswer(Curve curve) => curve.Output == model.Roles.Rt && LatestRt.Of(report, region) is not null;

    private SeriesFit? SeriesOf(string output) => observed.FirstOrDefault(series => series.Output == output);

    private Figure Output(Curve output)
    {
        var name = output.Output;
        var curve = new CurvePart(output, axis);
        var surveys = name == model.Roles.Infected ? region.Surveys : [];
        var chart = new Chart(
            axis.Between(curve.Times[0], curve.Times[^1]),
            model.BandedScale(name, [.. curve.Values, .. surveys.Select(survey => survey.Survey.High)], curve.Edges()));
        curve.DrawBand(chart, Palette.Blue, $"{report.BandLevel(region)} band");
        chart.Line(curve.Times, curve.Values, Palette.Pens[0], Words.Capital(report.CurveName));
        MarkRtOfOne(chart, name);
        foreach (var (i, survey) in surveys.Select(comparison => comparison.Survey).Index())
        {
            double day = survey.Date.DayNumber;
            chart.Line([day, day], [survey.Low, survey.High], new(Palette.Vermilion));
            chart.Dots([day], [survey.Share], Palette.Vermilion, 3.6, i == 0 ? "Antibody survey" : (Label?)null);
        }

        // The caption is of the last time that was observed. A curve may run on to a later survey.
        var lastObserved = observed.Max(series => series.Values[^1].Time) + (region.Region.IsNumbered ? 0 : output.Start.DayNumber);
        var last = new CurvePart(output, axis, to: lastObserved).Times.Length - 1;
        Func<double, string> format = name == model.Roles.Infected ? Words.Percent : value => Words.Rounded(value, 3);
        var band = output is { Low: { } low, High: { } high } ? $" ({format(low[last])} to {format(high[last])})" : "";
        var compared = surveys.Take(3).Select(survey => Markup.Of(
            $" A survey found {Words.Percent(survey.Survey.Share)} by {Words.Date(survey.Survey.Date, "d MMMM")}, when the fit has "
            + $"{Words.Percent(survey.Fitted)}."));
        return Figure.Of(Figure.Named("curve", name), model.Title(name), subject, chart, Markup.Of(
            $"{axis.When(curve.Times[last])} the {report.CurveName} has {Markup.Code(name)} at "
            + $"{format(output.Values[last])}{band}.{compared}"));
    }

    private Figure Projection(string output)
    {
        var runs = region.Projections
            .SelectMany(projected => projected.Curves.Where(curve => curve.Output == output).Select(curve =>
                new ProjectedRun(projected.Projection.Name, curve, axis.ChangeIn(curve, projected.Projection) - axis.StepOf(curve))))
            .ToList();
        var latest = runs.OrderBy(run => run.LastUnchanged).Last();
        var before = Unchanged(output, latest);
        var after = runs.ConvertAll(run => new CurvePart(run.Curve, axis, from: run.LastUnchanged));
        List<CurvePart> parts = [before, .. after];
        var points = SeriesOf(output) is { } series ? new SeriesPoints(series, latest.Curve, axis) : null;

        // The bands for new data of several scenarios would hide each other.
        var showsCounts = runs.Count == 1 && before.CountHigh is not null;
        double[] bands = [.. parts.SelectMany(part => part.Edges(showsCounts))];
        var chart = new Chart(
            axis.Between(before.Times[0], parts.Max(part => part.Times[^1])),
            model.BandedScale(output, [.. parts.SelectMany(part => part.Values)], bands, points is null ? [] : [points]));
        for (var i = 0; i < parts.Count; i++)
        {
            if (showsCounts)
            {
                parts[i].DrawCountBand(chart, PenOf(i).Colour);
            }

            parts[i].DrawBand(chart, PenOf(i).Colour);
        }

        if (points is not null)
        {
            chart.Dots(points.Times, points.Values, Palette.Ink, points.DotRadius * 0.75, "Observed");
        }

        for (var i = 0; i < parts.Count; i++)
        {
            chart.Line(parts[i].Times, parts[i].Values, PenOf(i), i == 0 ? Words.Capital(report.CurveName) : runs[i - 1].Name);
        }

        MarkRtOfOne(chart, output);
        var paler = showsCounts ? ", and paler shading that for new data" : "";
        var band = before.High is null ? "" : $" Shading is the {report.BandLevel(region)} band for the curve{paler}.";
        var title = points is not null && observed.Count == 1 ? Label.Plain("Projection") : "Projection of " + Label.Symbol(output);
        return Figure.Of(Figure.Named("projection", output), title, subject, chart, Markup.Of(
            $"The {report.CurveName} of {Markup.Code(output)}, run on under each scenario. It holds only if the model does."
            + $"{band}{chart.Y.UnitNote()}"));
    }

    /// <summary>The curve up to the latest change. A counterfactual is read against the whole fit, if that goes further.</summary>
    private CurvePart Unchanged(string output, ProjectedRun latest)
    {
        var fitted = region.Projections.Any(projected => projected.Projection.IsFromStart)
            ? region.Curves.FirstOrDefault(curve => curve.Output == output)
            : null;
        return fitted is not null && axis.Of(fitted)[^1] > latest.LastUnchanged
            ? new(fitted, axis)
            : new(latest.Curve, axis, to: latest.LastUnchanged);
    }

    /// <summary>The first pen is the estimate's, and the scenarios take the others in turn.</summary>
    private static Pen PenOf(int part) => Palette.Pens[part == 0 ? 0 : 1 + ((part - 1) % (Palette.Pens.Count - 1))];

    private void MarkRtOfOne(Chart chart, string output)
    {
        if (output == model.Roles.Rt)
        {
            chart.HorizontalLine(1, Pen.Guide);
        }
    }

    /// <param name="LastUnchanged">The last time at which the scenario's changes have not acted.</param>
    private sealed record ProjectedRun(string Name, Curve Curve, double LastUnchanged);
}
