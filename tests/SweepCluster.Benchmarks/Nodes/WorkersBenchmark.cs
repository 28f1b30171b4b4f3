using System.Diagnostics;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Sweeps;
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
        var how = new SweepStart { Executable = await bench.SweepAsync() };
        var steps = await SizeAsync(bench, how);
        var pairs = await bench.RepeatAsync(async () =>
            (One: await MeasureAsync(bench, how, steps, 1), Two: await MeasureAsync(bench, how, steps, 2)));
        BenchmarkException.ThrowUnless(
            pairs.All(pair => pair.One.Tally.AsSpan().SequenceEqual(pair.Two.Tally)), "Two workers gave another answer than one.");

        var table = new MarkdownTable("Workers", "Seconds", "Coordinator's CPU (s)", "Speed", "Target");
        var (one, two) = (pairs.Median(pair => pair.One.Seconds), pairs.Median(pair => pair.Two.Seconds));
        table.Add("1", $"{one:0.0}", $"{pairs.Median(pair => pair.One.CoordinatorCpu):0.0}", "1.00x", "");
        table.Add("2", $"{two:0.0}", $"{pairs.Median(pair => pair.Two.CoordinatorCpu):0.0}", $"{one / two:0.00}x", "1.8x");
        table.Print();
    }

    /// <summary>Grows the grid until one worker takes a good part of the wanted time, from where the rest can be foreseen.</summary>
    private static async Task<int> SizeAsync(Bench bench, SweepStart how)
    {
        var (steps, seconds) = (TrialSteps, 0.0);
        while (seconds < WantedSeconds / 2)
        {
            seconds = (await MeasureAsync(bench, how, steps, 1)).Seconds;
            steps = (int)(steps * Math.Cbrt(WantedSeconds / seconds));
        }

        return steps;
    }

    private static async Task<Run> MeasureAsync(Bench bench, SweepStart how, int steps, int workers)
    {
        using var cluster = new ProcessCluster(Path.Combine(bench.NewFolder(), "sweeps.db"), how);
        cluster.StartCoordinators(1, "--role", "coordinator");
        while (cluster.Workers.Count < workers)
        {
            cluster.StartWorker();
        }

        await cluster.UntilReadyAsync();
        using var api = new ApiClient(new(cluster.Urls));
        var sweep = Sweep.Create(Samples.Job(regions: 6, steps));
        var cpu = await CpuAsync();

        var clock = Stopwatch.StartNew();
        var status = await api.SubmitAsync(sweep.JobBytes, sweep.Options);
        while (!status.HasEnded)
        {
            status = await api.WaitAsync(status.Id, ClusterLimits.Patience);
        }

        var seconds = clock.Elapsed.TotalSeconds;
        BenchmarkException.ThrowUnless(status.State == SweepState.Finished, $"The sweep did not finish: {status.Failure}");
        return new(seconds, await CpuAsync() - cpu, await api.TallyAsync(status.Id));

        Task<double> CpuAsync() => cluster.Coordinators[0].MetricAsync("process_cpu_seconds_total");
    }

    private sealed record Run(double Seconds, double CoordinatorCpu, byte[] Tally);
}
