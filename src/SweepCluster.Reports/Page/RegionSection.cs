using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Text;

namespace SweepCluster.Reports.Page;

internal static class RegionSection
{
    public static Markup For(Job job, RegionResult region, FigureSet set, int index) => Html.Section(
        set,
        index,
        Markup.Of($"<p class=\"about\">{About(job, region)}</p>"),
        Html.Warnings(region.WarningsToShow()),
        Html.Figures(set.About(Topic.Fit)),
        Html.Titled("Estimates", Estimates(job, region), Fixed(region), Html.Figures(set.About(Topic.Parameters))),
        Html.Titled("Posterior", Posterior(job, region.Posterior), Html.Figures(set.About(Topic.Posterior))),
        Html.Titled("Antibody surveys", Surveys(region)),
        Html.Titled("Scenarios", Scenarios(job, region)),
        Html.Titled("Other curves", Html.Figures(set.About(Topic.OtherCurves))),
        Html.Titled("On the grid", Grid(job, region), Html.Figures(set.About(Topic.Grid))));

    private static string About(Job job, RegionResult region)
    {
        var series = region.SeriesFits(job);
        var first = series.Select(one => one.Values[0]).MinBy(TimeAxis.Of)!;
        var last = series.Select(one => one.Values[^1]).MaxBy(TimeAxis.Of)!;
        var several = series.Count > 1 ? $" in {Words.Number(series.Count)} series" : "";
        var drawn = series.Count > SeriesFigures.Most ? $" The first {Words.Number(SeriesFigures.Most)} series are drawn." : "";
        var aic = region.Estimated().Aic is { } value ? $" AIC is {Words.Fixed(value, 2)}." : "";
        return $"{Words.Counted(region.Observations(), "observation")}{several}, from {When(first)} to {When(last)}.{aic}{drawn}";

        string When(FittedValue value) =>
            value.Date is { } date ? Words.Date(date) : $"{job.Model.OneTimeUnit()} {Words.Number(value.Time)}";
    }

    private static Markup Estimates(Job job, RegionResult region) => Intervals(
        "Estimate",
        region.Estimated().Parameters,
        [.. IntervalSet.OfEstimate(region).Append(IntervalSet.OfPosterior(region, job)).OfType<IntervalSet>()],
        name => Html.Parameter(job.Model, name),
        Words.Fitted,
        Words.FittedRange);

    private static Markup Fixed(RegionResult region)
    {
        var varying = ReportedParameter.Of(region).Select(parameter => parameter.Name)
            .Concat(IntervalSet.OfEstimate(region).SelectMany(set => set.Intervals).Select(interval => interval.Parameter))
            .Concat(region.NearBest.Ranges.Select(range => range.Parameter))
            .ToHashSet();
        var estimate = region.Estimated();
        var others = estimate.Parameters.Where(value => !varying.Contains(value.Parameter)).ToList();
        Markup[] sentences =
        [
            estimate.Shared.Count > 0 ? Markup.Of($"Shared with the other regions: {Markup.Names(estimate.Shared)}.") : Markup.Empty,
            others.Count > 0 ? Markup.Of($"Fixed: {Values(others)}.") : Markup.Empty,
            region.Region.IsNumbered ? Markup.Empty : Markup.Text($"Day 0 is {Words.Date(region.Region.Start)}."),
        ];
        return Markup.Of($"<p class=\"note\">{Markup.Join(sentences, " ")}</p>");
    }

    private static Markup Grid(Job job, RegionResult region)
    {
        if (!region.HasGrid())
        {
            return Markup.Empty;
        }

        var near = region.NearBest.Points;
        List<AxisValue> swept = [.. region.Best.Parameters.Where(value => region.NearBest.Ranges.Of(value.Parameter) is not null)];
        var table = Intervals(
            "Best point", swept, [.. IntervalSet.OfGrid(region, job)], Markup.Code, (value, _) => Words.Number(value), Words.Range);
        return Markup.Of(
            $"<p class=\"about\">The best of {Words.Counted(region.Points, "point")} has a loss of {job.LossText(region.Best.Loss)}, "
            + $"and {near} {(near == 1 ? "is" : "are")} within {Words.Percent(job.Fit.Tolerance)} of it. These ranges are made of grid "
            + $"points and take the errors as they are declared, so they hold the truth less often than their levels say.</p>\n{table}");
    }

    /// <summary>A row for each parameter that has an interval, and a column for each method.</summary>
    private static Markup Intervals(
        string heading,
        IReadOnlyList<AxisValue> point,
        List<IntervalSet> sets,
        Func<string, Markup> nameOf,
        Func<double, Interval, string> valueOf,
        Func<Interval, string> rangeOf)
    {
        sets = sets.FindAll(set => set.Intervals.Count > 0);
        var rows = new List<Markup[]>();
        foreach (var (name, value) in point)
        {
            var intervals = sets.ConvertAll(set => set.Intervals.Of(name));
            if (intervals.Find(interval => interval is not null) is { } first)
            {
                var ranges = intervals.Select(interval => Markup.Text(interval is null ? Words.Missing : rangeOf(interval)));
                rows.Add([nameOf(name), Markup.Text(valueOf(value, first)), .. ranges]);
            }
        }

        return Html.Table("numbers", ["Parameter", heading, .. sets.Select(set => set.Heading)], rows);
    }

    private static Markup Posterior(Job job, PosteriorResult? posterior)
    {
        if (posterior is null)
        {
            return Markup.Empty;
        }

        var table = Html.Table(
            "numbers",
            ["Parameter", "Mean", "Median", $"{Words.Percent(job.Posterior!.Level)} interval", "R-hat", "Effective samples"],
            posterior.Marginals.Select(marginal => new[]
            {
                Markup.Code(marginal.Prior.Parameter),
                Markup.Text(Words.Number(marginal.Mean)),
                Markup.Text(Words.Number(marginal.Median)),
                Markup.Text(Words.Range(marginal.Interval)),
                Markup.Text(Words.Fixed(marginal.RHat, 3)),
                Markup.Text(Words.Fixed(marginal.EffectiveSamples, 0)),
            }));
        return Markup.Of(
            $"{table}<p class=\"note\">{Words.Counted(posterior.Losses.Count, "sample")} from {Words.Counted(posterior.Chains, "chain")}, "
                + $"which accepted {Words.Percent(posterior.Acceptance)} of their proposals. "
                + $"Split R-hat is near 1 when the chains agree; the "
                + $"effective sample size (ESS) is how many independent samples they are worth.</p>");
    }

    private static Markup Surveys(RegionResult region) => Html.Table(
        "words",
        ["Date", "Found", "Estimate", "Verdict", "Source"],
        region.Surveys.Select(comparison => new[]
        {
            Markup.Text(Words.Date(comparison.Survey.Date)),
            Markup.Text(
                $"{Words.Percent(comparison.Survey.Share)} ({Words.Percent(comparison.Survey.Low)} to "
                + $"{Words.Percent(comparison.Survey.High)})"),
            Markup.Text(Words.Percent(comparison.Fitted)),
            comparison.Agrees ? Markup.Text("agrees") : Markup.Of($"<mark>disagrees</mark>"),
            Markup.Text(comparison.Survey.Source),
        }));

    private static Markup Scenarios(Job job, RegionResult region) => Html.Table(
        "words",
        ["Scenario", "From", "Until", "Changes"],
        region.Projections.Select(projected => new[]
        {
            Markup.Text(projected.Projection.Name),
            DateOrTime(job, projected.Projection.From, projected.Projection.FromTime),
            DateOrTime(job, projected.Projection.Until, projected.Projection.UntilTime),
            projected.Changes.Count > 0 ? Values(projected.Changes) : Markup.Text("none"),
        }));

    private static Markup DateOrTime(Job job, DateOnly date, double? time) =>
        Markup.Text(time is { } number ? $"{job.Model.OneTimeUnit()} {Words.Number(number)}" : Words.Date(date));

    private static Markup Values(IEnumerable<AxisValue> values) =>
        Markup.Join(values.Briefly(value => value.Parameter, Html.Value), ", ");
}
