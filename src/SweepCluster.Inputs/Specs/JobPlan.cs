using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Losses;
using SweepCluster.Inputs.Models;

namespace SweepCluster.Inputs.Specs;

/// <summary>What a job will do, in a line for each step.</summary>
internal static class JobPlan
{
    public static IEnumerable<string> Lines(Job job) => job.Simulation is { } simulation
        ? SensitivitySection.Describe(job)
            .Prepend($"Simulation: from time 0 to {simulation.Until:g6}, in {job.Model.Unit.ToString().ToLowerInvariant()}")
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
            yield return Describe(projection);
        }
    }

    private static string Describe(Projection projection)
    {
        static string Time(DateOnly date, double? time) => time is null ? $"{date:yyyy-MM-dd}" : $"{time:g6}";

        var changes = projection.WrittenChanges.Select(change => $"{change.Parameter} = {change.Formula}").DefaultIfEmpty("no change");
        var unit = projection.FromTime is null ? "" : "time ";
        var from = projection.IsFromStart ? "the very start" : unit + Time(projection.From, projection.FromTime);
        var until = projection.EndsWithData ? "the end of the data" : Time(projection.Until, projection.UntilTime);
        var against = projection.Against is null ? "" : $", against {projection.Against}";
        return $"Scenario {projection.Name}: {string.Join(", ", changes)} from {from} to {until}{against}";
    }
}
