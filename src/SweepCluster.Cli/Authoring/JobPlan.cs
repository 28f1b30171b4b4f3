using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Losses;
using SweepCluster.Reports.Content;

namespace SweepCluster.Cli.Authoring;

/// <summary>What a job will do, in a line for each step.</summary>
internal static class JobPlan
{
    public static IEnumerable<string> Lines(Job job) => job.Simulation is { } simulation
        ? [$"Simulation: from time 0 to {simulation.Until:g6}, in {job.Model.TimeUnitName()}"]
        : Fit(job);

    private static IEnumerable<string> Fit(Job job)
    {
        var shift = job.Fit.ShiftDays == 0 ? "" : $", day t against the report of day t {job.Fit.ShiftDays:+ 0;- 0}";
        foreach (var series in job.Series.DefaultIfEmpty().Select(series => series ?? OnlySeries(job)))
        {
            var name = series.Name is { } own && own != series.Output ? $" to {own}" : "";
            var sd = series.Sd is null ? "" : $" with sd {series.Sd}";
            yield return $"Fit: {series.Output}{name}, by {Loss.Of(series.Loss).Description}{sd}{shift}";
        }

        if (job.Bootstrap is { } bootstrap)
        {
            yield return $"Bootstrap: {Numbers.Counted(bootstrap.Replicates, "replicate")} in blocks of " +
                $"{Numbers.Counted(bootstrap.BlockDays, "day")}, and {Numbers.Counted(bootstrap.Permutations, "permutation")}";
        }

        if (job.Posterior is { } posterior)
        {
            yield return $"Posterior: {Numbers.Counted(posterior.Samples, "sample")} from {Numbers.Counted(posterior.Chains, "chain")}";
            foreach (var prior in posterior.Priors)
            {
                var density = prior.Density == "1" ? "flat" : $"proportional to {prior.Density}";
                yield return $"Prior of {prior.Parameter}: {density}, from {prior.From:g} to {prior.To:g}";
            }
        }

        foreach (var projection in job.Projections)
        {
            var changes = projection.Changes.Select(change => $"{change.Parameter} = {change.Formula}").DefaultIfEmpty("no change");
            var times = projection.UntilTime is { } until
                ? $"from time {projection.FromTime:g6} to {until:g6}"
                : $"from {projection.From:yyyy-MM-dd} to {projection.Until:yyyy-MM-dd}";
            yield return $"Scenario {projection.Name}: {string.Join(", ", changes)} {times}";
        }
    }

    private static SeriesOptions OnlySeries(Job job) =>
        new(job.Fit.Output ?? (job.Model.Outputs is [var first, ..] ? first.Name : job.Model.States[0].Name), job.Fit.Loss);
}
