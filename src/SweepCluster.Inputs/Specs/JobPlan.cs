using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Losses;
using SweepCluster.Inputs.Models;

namespace SweepCluster.Inputs.Specs;

/// <summary>What a job will do, in a line for each step.</summary>
internal static class JobPlan
{
    public static IEnumerable<string> Lines(Job job) => job.Simulation is { } simulation
        ? [$"Simulation: from time 0 to {simulation.Until:g6}, in {job.Model.Unit.ToString().ToLowerInvariant()}"]
        : Fit(job);

    private static IEnumerable<string> Fit(Job job)
    {
        var shift = job.Fit.ShiftDays == 0 ? "" : $", day t against the report of day t {job.Fit.ShiftDays:+ 0;- 0}";
        foreach (var series in job.Series.DefaultIfEmpty(new(job.Fit.Output ?? job.Model.FirstOutput(), job.Fit.Loss)))
        {
            var name = series.Name is { } own && own != series.Output ? $" to {own}" : "";
            var sd = series.Sd is null ? "" : $" with sd {series.Sd}";
            var chance = series.Chance is null ? "" : $" with chance {series.Chance}";
            yield return $"Fit: {series.Output}{name}, by {Loss.Of(series.Loss).Description}{sd}{chance}{shift}";
        }

        foreach (var line in MethodSection.All.SelectMany(method => method.Describe(job)))
        {
            yield return line;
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
}
