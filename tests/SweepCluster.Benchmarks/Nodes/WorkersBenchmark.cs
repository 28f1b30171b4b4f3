using SweepCluster.Benchmarks.Harness;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Nodes;

internal sealed class WorkersBenchmark : IBenchmark
{
    private const double WantedSeconds = 60;
    private const int TrialSteps = 400;

    public string Name => "workers";

    public string About =>
        "A sweep of about a minute on one worker process of one thread, and on two. A third process coordinates, on the same cores.";

    public async Task RunAsync(Bench bench)
    {
        var steps = await SizeAsync(bench);
        var pairs = await bench.RepeatAsync(async () =>
            (One: await MeasureAsync(bench, steps, 1), Two: await MeasureAsync(bench, steps, 2)));
        BenchmarkException.ThrowUnless(
            pairs.All(pair => pair.One.Tally.AsSpan().SequenceEqual(pair.Two.Tally)), "Two workers gave another answer than one.");

        var table = new MarkdownTable("Workers", "Seconds", "Coordinator's CPU (s)", "Speed", "Target");
        var (one, two) = (pairs.Median(pair => pair.One.Seconds), pairs.Median(pair => pair.Two.Seconds));
        table.Add("1", $"{one:0.0}", $"{pairs.Median(pair => pair.One.CoordinatorCpu):0.0}", "1.00x", "");
        table.Add("2", $"{two:0.0}", $"{pairs.Median(pair => pair.Two.CoordinatorCpu):0.0}", $"{one / two:0.00}x", "1.8x");
        table.Print();
    }

    /// <summary>Grows the grid until one worker takes a good part of the wanted time, from where the rest can be foreseen.</summary>
    private static async Task<int> SizeAsync(Bench bench)
    {
        var (steps, seconds) = (TrialSteps, 0.0);
        while (seconds < WantedSeconds / 2)
        {
            seconds = (await MeasureAsync(bench, steps, 1)).Seconds;
            steps = (int)(steps * Math.Cbrt(WantedSeconds / seconds));
        }

        return steps;
    }

    private static Task<ClusterRun> MeasureAsync(Bench bench, int steps, int workers) =>
        ClusterRun.MeasureAsync(bench, Samples.Job(regions: 6, steps), workers);
}
