using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Methods.Estimate;

namespace SweepCluster.Reports.Dashboard;

/// <summary>A region of a sweep that has not finished: the best fit so far against the data, and the profiles as far as they go.</summary>
internal sealed class PreviewFigures(Job job, RegionResult region)
{
    /// <summary>Of each kind. They are drawn again every few seconds, and the report will have them all.</summary>
    private const int Most = 12;

    /// <summary>A longer axis is shown by the best of each run of values.</summary>
    private const int MostDots = 200;

    private readonly TimeAxis axis = new(job.Model, region.Region);
    private readonly EstimateResult best = region.Estimated();

    public IEnumerable<Figure> All() =>
        region.Series.Take(Most).Select(Fit).Concat(Profiles().Take(Most)).Concat(Search()).OfType<Figure>();

    /// <summary>Of each run of so many values, the one with the least loss. Those that have none are left out.</summary>
    private static (double Value, double Loss)[] Thinned(IReadOnlyList<double> values, IReadOnlyList<double> losses) =>
    [
        .. values.Zip(losses).OrderBy(point => point.First).Chunk(1 + (values.Count / MostDots))
            .Select(run => run.MinBy(point => double.IsNaN(point.Second) ? double.PositiveInfinity : point.Second))
            .Where(point => double.IsFinite(point.Second)),
    ];

    private Figure Fit(SeriesFit series)
    {
        var whole = region.Curves.First(curve => curve.Output == series.Output);
        var curve = new CurvePart(whole, axis, to: TimeAxis.Of(series.Values[^1]));
        var points = new SeriesPoints(series, whole, axis);

        // An early fit may be far off, and must not flatten the data.
        var y = job.Model.BandedScale(series.Output, [], curve.Values, points);
        var chart = new Chart(axis.Between(curve.Times[0], curve.Times[^1]), y);
        chart.Line(curve.Times, curve.Values, Palette.Pens[0], "Best so far");
        chart.Dots(points.Times, points.Values, Palette.Ink, points.DotRadius, "Observed");

        var isOnly = job.Series.Count <= 1;
        var title = isOnly ? Label.Plain("Data and best fit so far") : "Fit to " + Label.Symbol(series.Name);
        var source = region switch
        {
            _ when job.IsBayesian => "One point of a chain that is warming up",
            { Estimate: not null } => "The optimiser's best fit so far",
            _ when region.HasGrid() => "The best point of the grid so far",
            _ => "The model at its starting values",
        };
        return Figure.Of(
            isOnly ? "fit" : Figure.Named("fit", series.Name),
            title,
            region.Region.Name,
            chart,
            Markup.Text($"{source}, beside {Words.Counted(series.Values.Count, "observation")}.{chart.Y.UnitNote()}"));
    }

    /// <summary>A parameter's continuous profile takes the place of its grid's when it arrives.</summary>
    private IEnumerable<Figure?> Profiles()
    {
        var knots = new Knots(job);
        var profiled = region.Profiles.Select(one => one.Parameter).Union(best.Profiles.Select(one => one.Parameter));
        foreach (var name in profiled.Where(name => !knots.Has(name)))
        {
            if (best.Profiles.FirstOrDefault(one => one.Parameter == name) is { } walked)
            {
                yield return walked.Smooth is null ? Profile(name, walked.Values, walked.Losses, isOfGrid: false) : Noisy(walked);
                continue;
            }

            var onGrid = region.Profiles.First(one => one.Parameter == name);
            yield return Profile(name, onGrid.Values, onGrid.Losses, isOfGrid: true);
        }
    }

    private Figure? Profile(string name, IReadOnlyList<double> values, IReadOnlyList<double> losses, bool isOfGrid)
    {
        var points = Thinned(values, losses);
        if (points.Length == 0)
        {
            return null;
        }

        // Far from the best the loss can be so large that it would flatten the part that matters.
        double[] rising = [.. points.Select(point => point.Loss).Order()];
        var least = rising[0];
        var top = Math.Min(rising[^1], least + Math.Max(3 * (rising[rising.Length / 4] - least), job.HasLikelihood() ? 10 : least));
        top = Math.Max(top, least + ProfileFigures.LeastRise(job, region, least));
        var shown = Array.FindAll(points, point => point.Loss <= top);
        var value = (isOfGrid ? region.Best.Parameters : best.Parameters).ValueOf(name);

        // A grid's axis is shown whole, so that it stays still while the profile fills in.
        double[] reach = isOfGrid ? [.. values] : [.. shown.Select(point => point.Value), value];
        var x = Scale.Tight(reach, job.SpacingOf(name, reach, value), margin: 0.04).Of(job.Model, name);
        var chart = new Chart(x, Scale.Tight([least, top], margin: 0.05) with { Title = $"Least {job.LossName()}" });
        chart.Dots(
            [.. shown.Select(point => point.Value)], [.. shown.Select(point => point.Loss)], Palette.Blue, shown.Length <= 40 ? 2.8 : 1.9);
        chart.Dots([value], [least], Palette.Ink, 4, "Best so far", ringed: true);

        var among = isOfGrid ? "among the points tried so far" : "with the other parameters refitted";
        var above = shown.Length < points.Length ? " Much worse fits are above the figure." : "";
        return Figure.Of(Figure.Named("profile", name), "Profile of " + Label.Symbol(name), region.Region.Name, chart, Markup.Of(
            $"The least loss at each value of {Markup.Code(name)}, {among}.{above}{x.SpacingNote(name)}"));
    }

    private Figure Noisy(ContinuousProfile profile) => NoisyProfileFigure.Of(
        job,
        profile,
        best.Parameters.ValueOf(profile.Parameter),
        allowed: null,
        region.Region.Name,
        Markup.Of($"The loss at the values of {Markup.Code(profile.Parameter)} tried so far, with the other parameters refitted."));

    private Figure?[] Search() =>
        [region.HasGrid() ? null : StartsFigure.Of(job, best.Starts, region.Region.Name), TracesFigure.Of(best.Starts, region.Region.Name)];
}
