using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Results;

namespace SweepCluster.Cli.Summaries;

/// <summary>The marginals of each region that was sampled.</summary>
internal static class PosteriorTable
{
    private const int MostRegionsInTerminal = 3;

    public static void Print(IReadOnlyList<RegionResult> regions, double level)
    {
        var sampled = regions.Where(region => region.Posterior is not null).ToList();
        var shown = Output.IsTerminal ? Math.Min(MostRegionsInTerminal, sampled.Count) : sampled.Count;
        foreach (var region in sampled[..shown])
        {
            var posterior = region.Posterior!;
            var table = new TextTable("Parameter", "Median", $"{level * 100:0.##} % interval", "R-hat", "Effective samples")
            {
                Numeric = [1, 2, 3, 4],
            };
            foreach (var marginal in posterior.Marginals)
            {
                table.Add(
                    marginal.Prior.Parameter,
                    Numbers.Rounded(marginal.Median, 4),
                    $"{Numbers.Rounded(marginal.Interval.Low, 4)} to {Numbers.Rounded(marginal.Interval.High, 4)}",
                    double.IsFinite(marginal.RHat) ? $"{marginal.RHat:0.000}" : "-",
                    double.IsFinite(marginal.EffectiveSamples) ? $"{marginal.EffectiveSamples:N0}" : "-");
            }

            Output.Line();
            Output.Line(
                $"Posterior for {region.Region.Name}: {Numbers.Counted(posterior.Losses.Count, "sample")} " +
                $"from {Numbers.Counted(posterior.Chains, "chain")}");
            table.Print();
        }

        if (sampled.Count > shown)
        {
            Output.Note($"These are the first {shown} of {sampled.Count:N0} posteriors. result.json has them all.");
        }
    }
}
