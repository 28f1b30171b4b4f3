using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;

namespace SweepCluster.Reports.Content;

/// <summary>Finds the parts of a result by name.</summary>
internal static class Lookups
{
    /// <summary>Returns NaN if the parameter is not there.</summary>
    public static double ValueOf(this IReadOnlyList<AxisValue> values, string parameter) =>
        values.FirstOrDefault(value => value.Parameter == parameter)?.Value ?? double.NaN;

    public static double BestValue(this RegionResult region, string parameter) => region.Best.Parameters.ValueOf(parameter);

    /// <summary>Returns null unless the region sweeps the parameter.</summary>
    public static AxisFinding? Finding(this RegionResult region, string parameter) =>
        region.Findings.FirstOrDefault(finding => finding.Allowed.Parameter == parameter);

    /// <summary>Every parameter that some region sweeps.</summary>
    public static List<string> AxisNames(this SweepResult result) =>
        [.. result.Regions.SelectMany(region => region.Profiles).Select(profile => profile.Parameter).Distinct()];

    public static string TimeUnitName(this ModelDefinition model) => model.Unit == TimeUnit.Years ? "years" : "days";

    /// <summary>Every parameter that some scenario sweeps.</summary>
    public static List<string> AxisNames(this SimulationResult simulation) =>
        [.. simulation.Runs.SelectMany(run => run.Axes).Select(axis => axis.Parameter).Distinct()];
}
