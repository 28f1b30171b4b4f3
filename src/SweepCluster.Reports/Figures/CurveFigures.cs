using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Charts;
using SweepCluster.Reports.Text;

namespace SweepCluster.Reports.Figures;

/// <summary>A region's figures against time.</summary>
internal sealed class CurveFigures(Job job, RegionResult region)
{
    private const int MostOutputs = 8;

    /// <summary>A band may rise this many times as high as the curves before it is cut off.</summary>
    private const double Headroom = 3;

    private readonly ModelDefinition model = job.Model;
    private readonly string subject = region.Region.Name;
    private readonly double[] countDays = [.. region.Fit.Select(count => count.Date.DayNumber - ((count.Span - 1) / 2.0))];
    private readonly double[] dailyCounts = [.. region.Fit.Select(count => count.Observed / count.Span)];

    private double DotRadius => region.Fit.Count switch { <= 40 => 2.8, <= 200 => 1.9, _ => 1.2 };

    private string BandName => job.Bootstrap is { } bootstrap ? $"{Words.Percent(bootstrap.Level)} band" : "Band";

    public Figure Fit()
    {
        var curve = DatedCurve.Of(region.Curves[0], last: region.Fit[^1].Day);
        var chart = new Chart(curve.Scale, VerticalScale(region.Output, [.. curve.Values, .. dailyCounts], curve.High));
        curve.DrawBand(chart, Palette.Blue, BandName);
        chart.Dots(countDays, dailyCounts, Palette.Ink, DotRadius, "Reported");
        chart.Line(curve.DayNumbers, curve.Values, Palette.Pens[0], "Best fit");
        var band = curve.High is null ? "" : " The band is the spread of the bootstrap's refitted curves, not of single counts.";
        var spans = region.Fit.Any(count => count.Span > 1) ? " A count for several days is drawn as its daily mean." : "";
        return Figure.Of("fit", "Counts and best fit", subject, chart, Markup.Of(
            $"The best fit to {Words.Counted(region.Fit.Count, "count")}; its {job.LossName()} is "
            + $"{Words.Rounded(region.Best.Loss, 5)}.{band}{spans}"));
    }

    public Figure Residuals()
    {
        var residuals = region.Fit.Select(count => count.Observed - count.Predicted).ToList();
        var chart = new Chart(
            DatedCurve.Of(region.Curves[0], last: region.Fit[^1].Day).Scale, Scale.FromZero(residuals) with { Title = "Reported − fitted" });
        var bars = region.Fit.Select((count, i) => new Box(
            chart.X.Position(count.Date.DayNumber - count.Span + 0.62),
            chart.X.Position(count.Date.DayNumber + 0.38),
            chart.Y.Position(0),
            chart.Y.Position(residuals[i]))).Where(bar => double.IsFinite(bar.Top)).ToList();
        chart.Boxes([.. bars.Where(bar => bar.Top > bar.Bottom)], Palette.Vermilion, "Above the fit");
        chart.Boxes([.. bars.Where(bar => bar.Top < bar.Bottom)], Palette.Blue, "Below the fit");
        chart.HorizontalLine(0, new(Palette.Muted, Width: 0.8));
        return Figure.Of("residuals", "Residuals", subject, chart, Markup.Text(
            "Long runs of one sign, a weekly rhythm or a spread that grows mean that the errors are not independent and alike."));
    }

    public IEnumerable<Figure> Outputs() => region.Curves
        .Where((curve, i) => i > 0 || curve.Output == model.Roles.Infected)
        .OrderBy(curve => curve.Output != model.Roles.Rt && curve.Output != model.Roles.Infected)
        .Take(MostOutputs)
        .Select(Output);

    public IEnumerable<Figure> Projections() => new[] { region.Output, model.Roles.Rt }
        .OfType<string>()
        .Distinct()
        .Where(output => region.Projections.Any(projected => projected.Curves.Any(curve => curve.Output == output)))
        .Select(Projection);

    private Figure Output(Curve output)
    {
        var name = output.Output;
        var curve = DatedCurve.Of(output);
        var surveys = name == model.Roles.Infected ? region.Surveys : [];
        var chart = new Chart(curve.Scale, VerticalScale(name, [.. curve.Values, .. surveys.Select(survey => survey.Survey.High)], curve.High));
        curve.DrawBand(chart, Palette.Blue, BandName);
        chart.Line(curve.DayNumbers, curve.Values, Palette.Pens[0], "Best fit");
        MarkRtOfOne(chart, name);
        foreach (var (i, survey) in surveys.Select(comparison => comparison.Survey).Index())
        {
            double day = survey.Date.DayNumber;
            chart.Line([day, day], [survey.Low, survey.High], new(Palette.Vermilion));
            chart.Dots([day], [survey.Share], Palette.Vermilion, 3.6, i == 0 ? "Antibody survey" : (Label?)null);
        }

        var last = Math.Min(region.Fit[^1].Day, output.Values.Count - 1);
        Func<double, string> format = name == model.Roles.Infected ? Words.Percent : value => Words.Rounded(value, 3);
        var band = output is { Low: { } low, High: { } high } ? $" (band: {format(low[last])} to {format(high[last])})" : "";
        var compared = surveys.Take(3).Select(survey => Markup.Of(
            $" A survey found {Words.Percent(survey.Survey.Share)} by {Words.Date(survey.Survey.Date, "d MMMM")}, when the fit has "
            + $"{Words.Percent(survey.Fitted)}."));
        return Figure.Of(Figure.Named("curve", name), model.Title(name), subject, chart, Markup.Of(
            $"On {Words.Date(output.Start.AddDays(last))} the best fit has {Markup.Code(name)} at "
            + $"{format(output.Values[last])}{band}.{compared}"));
    }

    private Figure Projection(string output)
    {
        var fitted = output == region.Output;
        var runs = region.Projections
            .SelectMany(projected =>
                projected.Curves.Where(curve => curve.Output == output).Select(curve => (projected.Projection, Curve: curve)))
            .Select(run => (run.Projection, run.Curve, Change: run.Projection.From.DayNumber - region.Region.Start.DayNumber))
            .ToList();
        var latest = runs.MaxBy(run => run.Change);
        var before = DatedCurve.Of(latest.Curve, last: latest.Change - 1);
        var after = runs.Select(run => DatedCurve.Of(run.Curve, first: run.Change - 1)).ToList();
        List<DatedCurve> all = [before, .. after];
        var chart = new Chart(
            DatedCurve.Of(runs.MaxBy(run => run.Curve.Values.Count).Curve).Scale,
            VerticalScale(
                output,
                [.. all.SelectMany(curve => curve.Values), .. fitted ? dailyCounts : []],
                all.SelectMany(curve => curve.High ?? [])));
        var pens = after.Select((_, i) => Palette.Pens[1 + (i % (Palette.Pens.Count - 1))]).ToList();
        before.DrawBand(chart, Palette.Blue, null);
        foreach (var (curve, pen) in after.Zip(pens))
        {
            curve.DrawBand(chart, pen.Colour, null);
        }

        if (fitted)
        {
            chart.Dots(countDays, dailyCounts, Palette.Ink, DotRadius * 0.75, "Reported");
        }

        chart.Line(before.DayNumbers, before.Values, Palette.Pens[0], "Best fit");
        foreach (var (run, curve, pen) in runs.Zip(after, pens))
        {
            chart.Line(curve.DayNumbers, curve.Values, pen, run.Projection.Name);
        }

        MarkRtOfOne(chart, output);
        var band = before.High is null ? "" : $" Shading is the {BandName}.";
        var cut = all.Any(curve => curve.High?.Any(high => high > chart.Y.To) == true)
            ? $" It runs off the top, to {Words.Rounded(all.SelectMany(curve => curve.High ?? []).Max(), 3)}."
            : "";
        var title = fitted ? Label.Plain("Projection") : "Projection of " + Label.Symbol(output);
        return Figure.Of(Figure.Named("projection", output), title, subject, chart, Markup.Of(
            $"The best fit's {Markup.Code(output)}, run on under each scenario. It holds only if the model does.{band}{cut}"));
    }

    private void MarkRtOfOne(Chart chart, string output)
    {
        if (output == model.Roles.Rt)
        {
            chart.HorizontalLine(1, Pen.Guide);
        }
    }

    private Scale VerticalScale(string output, List<double> values, IEnumerable<double>? band)
    {
        var ceiling = output == model.Roles.Infected ? 1 : Headroom * values.Where(double.IsFinite).DefaultIfEmpty().Max();
        return model.CurveScale(output, values.Concat((band ?? []).Select(high => Math.Min(high, ceiling))));
    }
}
