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
        Markup.Of(
            $"<p class=\"about\">{Words.Counted(region.Fit.Count, "count")} from {Words.Date(region.Fit[0].Date)} to "
            + $"{Words.Date(region.Fit[^1].Date)}. "
                + $"Of {Words.Counted(region.Points, "point")}, {region.NearBest.Points} "
                + $"{(region.NearBest.Points == 1 ? "is" : "are")} within "
                + $"{Words.Percent(job.Fit.Tolerance)} of the least loss.</p>"),
        Html.Warnings(region.Warnings),
        Html.Figures(set),
        Html.Titled("Estimates", Estimates(job, region)),
        Html.Titled("Posterior", Posterior(job, region.Posterior)),
        Html.Titled("Antibody surveys", Surveys(region)),
        Html.Titled("Scenarios", Scenarios(region)));

    private static Markup Estimates(Job job, RegionResult region)
    {
        var sets = IntervalSet.Of(region, job).Where(set => set.Intervals.Count > 0).ToList();
        var varying = region.NearBest.Ranges.Select(range => range.Parameter)
            .Concat(region.Posterior?.Samples.Select(column => column.Name) ?? [])
            .ToHashSet();
        var parameters = region.Best.Parameters.ToLookup(value => varying.Contains(value.Parameter));
        var table = Html.Table(
            "numbers",
            ["Parameter", "Best", .. sets.Select(set =>
                double.IsNaN(set.Level) ? $"Within {Words.Percent(job.Fit.Tolerance)}" : $"{set.Title}, {Words.Percent(set.Level)}")],
            parameters[true].Select(value => (Markup[])
            [
                Markup.Code(value.Parameter),
                Markup.Text(Words.Number(value.Value)),
                .. sets.Select(set => set.Intervals.FirstOrDefault(interval => interval.Parameter == value.Parameter))
                    .Select(interval => Markup.Text(interval is null ? Words.Missing : Words.Range(interval))),
            ]));
        return parameters.Contains(false)
            ? Markup.Of($"{table}<p class=\"note\">Fixed: {Values(parameters[false])}. Day 0 is {Words.Date(region.Region.Start)}.</p>")
            : table;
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
        ["Date", "Found", "Best fit", "Verdict", "Source"],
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

    private static Markup Scenarios(RegionResult region) => Html.Table(
        "words",
        ["Scenario", "From", "Until", "Changes"],
        region.Projections.Select(projected => new[]
        {
            Markup.Text(projected.Projection.Name),
            Markup.Text(Words.Date(projected.Projection.From)),
            Markup.Text(Words.Date(projected.Projection.Until)),
            projected.Changes.Count > 0 ? Values(projected.Changes) : Markup.Text("none"),
        }));

    private static Markup Values(IEnumerable<AxisValue> values) => Markup.Join(values.Select(Html.Value), ", ");
}
