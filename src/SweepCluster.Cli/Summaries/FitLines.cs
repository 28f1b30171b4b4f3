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
            var estimates = ParameterText.Of(region).Select(estimate => $", {estimate.Parameter} {estimate.Best} ({estimate.Allowed})");
            var loss = $"{ParameterText.LossName(result.Job)} {ParameterText.Loss(region)}";
            Output.Line($"{region.Region.Name}: {loss}{string.Concat(estimates)}");
        }

        if (ParameterText.Basis(result.Regions) is { Length: > 0 } basis)
        {
            Output.Note($"In brackets: {basis}.");
        }
    }
}
