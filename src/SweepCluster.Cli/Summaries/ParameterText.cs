using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;

namespace SweepCluster.Cli.Summaries;

/// <summary>A swept parameter's best value, and the range that the data allow, as text.</summary>
internal sealed record ParameterText(string Parameter, string Best, string Allowed, bool IsOpen)
{
    public static IReadOnlyList<ParameterText> Of(RegionResult region) =>
    [
        .. region.Findings.Select(finding =>
        {
            var (parameter, low, high) = finding.Allowed;
            var axis = region.Profiles.First(profile => profile.Parameter == parameter).Values;
            var best = region.Best.Parameters.First(value => value.Parameter == parameter).Value;
            return new ParameterText(parameter, Text(best), $"{Text(low)} to {Text(high)}", finding.IsOpen);

            // Four digits could turn a value of the grid into its neighbour, but are plenty for a posterior's quantile.
            string Text(double value) => Numbers.Rounded(value, axis.Contains(value) ? 8 : 4);
        }),
    ];

    public static string Loss(RegionResult region) => Numbers.Rounded(region.Best.Loss, 6);

    public static string LossName(Job job) => job.Fit.Loss == LossKind.Rms ? "RMS" : "-log L";

    /// <summary>How the allowed ranges were found, such as "95 % bootstrap interval".</summary>
    public static string Basis(IEnumerable<RegionResult> regions) =>
        string.Join(" or ", regions.SelectMany(region => region.Findings).Select(finding => finding.Basis).Distinct());
}
