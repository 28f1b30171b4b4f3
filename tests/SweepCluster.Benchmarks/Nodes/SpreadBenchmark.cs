using SweepCluster.Benchmarks.Harness;

namespace SweepCluster.Benchmarks.Nodes;

internal sealed class SpreadBenchmark : IBenchmark
{
    public string Name => "spread";

    public string About =>
        "Four fits with no grid on one worker process of one thread, and on two. A third process coordinates, on the same cores.";

    public async Task RunAsync(Bench bench)
    {
        var table = new MarkdownTable("Fit", "One worker (s)", "Two workers (s)", "Coordinator's CPU (s)", "Speed", "Target");
        foreach (var (name, job) in LongFits.All())
        {
            var pairs = await bench.RepeatAsync(async () =>
                (One: await ClusterRun.MeasureAsync(bench, job, 1), Two: await ClusterRun.MeasureAsync(bench, job, 2)));
            BenchmarkException.ThrowUnless(
                pairs.All(pair => pair.One.Tally.AsSpan().SequenceEqual(pair.Two.Tally)), "Two workers gave another answer than one.");

            var (one, two) = (pairs.Median(pair => pair.One.Seconds), pairs.Median(pair => pair.Two.Seconds));
            var coordinator = pairs.Median(pair => pair.Two.CoordinatorCpu);
            table.Add(name, $"{one:0.0}", $"{two:0.0}", $"{coordinator:0.0}", $"{one / two:0.00}x", "1.7x");
        }

        table.Print();
    }
}
