using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Text;

namespace SweepCluster.Cli.Summaries;

/// <summary>A parameter's fitted value, and the range that the data allow, as text.</summary>
/// <param name="Allowed">Empty in a fit that worked out no intervals.</param>
internal sealed record ParameterText(string Parameter, string Value, string Allowed, bool IsOpen)
{
    /// <summary>Those of a region's fitted and derived parameters that are named.</summary>
    public static List<ParameterText> Of(Report report, RegionResult region, IReadOnlyList<string> names) =>
        [.. report.Parameters(region).Where(parameter => names.Contains(parameter.Name)).Select(Of)];

    /// <summary>The parameters that have one value for all regions.</summary>
    public static List<ParameterText> Shared(Report report) =>
        report.Result.SharedNames() is [_, ..] names ? Of(report, report.Regions[0], report.Knots.Folded(names)) : [];

    /// <summary>The loss of a region's estimate, after its short name.</summary>
    public static string NamedLoss(Job job, RegionResult region) => $"{LossName(job)} {Loss(region)}";

    public static string Loss(RegionResult region) => Numbers.Rounded(region.Estimated().Loss, 6);

    public static string LossName(Job job) => job.HasLikelihood() ? "-log L" : "RMS";

    private static ParameterText Of(ReportedParameter parameter) => parameter.Knots.Count > 0
        ? new(parameter.Name, parameter.ValueText, parameter.Extremes(Numbers.Rounded), IsOpen: false)
        : new(
            parameter.Name,
            Words.Fitted(parameter.Value, parameter.Allowed, Numbers.Rounded),
            parameter.Allowed is { } allowed ? Words.FittedRange(allowed, Numbers.Rounded) : "",
            parameter.IsOpen);
}
