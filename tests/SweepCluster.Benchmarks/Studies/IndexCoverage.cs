using SweepCluster.Benchmarks.Harness;
using SweepCluster.Engine.Results;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Benchmarks.Studies;

internal sealed class IndexCoverage : IBenchmark
{
    private static readonly Range AllSeeds = 0..400;

    /// <summary>The last gives each replicate a power of two, and the others do not.</summary>
    private static readonly int[] Sizes = [100, 1_000, 8_192];

    public string Name => "coverage-indices";

    public string About => "How often the 95 % intervals of Sobol indices hold the exact values, over seeds. It takes --seeds.";

    public Task RunAsync(Bench bench)
    {
        var (first, count) = (bench.Seeds ?? AllSeeds).GetOffsetAndLength(int.MaxValue);
        var table = new MarkdownTable(["Held, % (by the worst index), and mean width", .. Sizes.Select(size => $"{size:N0} samples")]);
        foreach (var problem in IndexCase.All)
        {
            string Measure(int samples) =>
                Describe([.. Enumerable.Range(first, count).AsParallel().AsOrdered().Select(seed => problem.Run(samples, seed))]);

            table.Add([problem.Name, .. Sizes.Select(Measure)]);
        }

        table.Print();
        return Task.CompletedTask;
    }

    private static string Describe((SobolIndex Estimate, double Truth)[][] runs)
    {
        static bool Holds((SobolIndex Estimate, double Truth) one) => one.Estimate.Low <= one.Truth && one.Truth <= one.Estimate.High;

        double[] held = [.. runs[0].Select((_, index) => 100.0 * runs.Count(run => Holds(run[index])) / runs.Length)];
        var width = runs.SelectMany(run => run).Average(one => one.Estimate.High - one.Estimate.Low);
        return $"{held.Average():F1} ({held.Min():F0}), {width:F3}";
    }
}
