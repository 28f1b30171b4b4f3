using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Results;

namespace SweepCluster.Cli.Summaries;

/// <summary>The best fits for a pipe: one line a region, which makes sense by itself.</summary>
internal static class FitLines
{
    public static void Print(SweepResult result)
    {
        foreach (var region in result.Regions)
        {
            var estimates = Estimate.Of(region).Select(estimate => $", {estimate.Parameter} {estimate.Best} ({estimate.Allowed})");
            Output.Line($"{region.Region.Name}: {Estimate.LossName(result.Job)} {Estimate.Loss(region)}{string.Concat(estimates)}");
        }

        if (Estimate.Basis(result.Regions) is { Length: > 0 } basis)
        {
            Output.Note($"In brackets: {basis}.");
        }
    }
}
