using System.Diagnostics;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Cluster.Api;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Nodes;

internal sealed class FailoverBenchmark : IBenchmark
{
    public string Name => "failover";

    public string About => "The time from a signal to the coordinator's node, one of three on PostgreSQL, until another stores a tile.";

    public async Task RunAsync(Bench bench)
    {
        var how = new SweepStart { Executable = await bench.SweepAsync() };
        using var postgres = new PostgresServer(durable: true);
        var table = new MarkdownTable("The node gets", "Median (s)", "Longest (s)", "Target (s)");
        var kills = await bench.RepeatAsync(() => MeasureAsync(how, postgres, node => node.Kill()));
        table.Add("SIGKILL", $"{kills.Median():0.0}", $"{kills.Max():0.0}", "15");
        var leaves = await bench.RepeatAsync(() => MeasureAsync(how, postgres, node => node.Send(Signal.Terminate)));
        table.Add("SIGTERM", $"{leaves.Median():0.0}", $"{leaves.Max():0.0}", "");
        table.Print();
    }

    private static async Task<double> MeasureAsync(SweepStart how, PostgresServer postgres, Action<SweepProcess> end)
    {
        using var cluster = new ProcessCluster(postgres.CreateDatabase(), how);
        cluster.StartCoordinators(3);
        await cluster.UntilReadyAsync();
        using var api = new ApiClient(new(cluster.Urls));

        // Far too many points to finish meanwhile.
        var sweep = Sweep.Create(Samples.Job(regions: 2, steps: 5000), new() { Prune = false });
        await api.SubmitAsync(sweep.JobBytes, sweep.Options);
        await Task.WhenAll(cluster.Nodes.Select(node => node.UntilComputingAsync()));
        var address = (await api.NodesAsync()).Single(node => node.Coordinates.Count > 0).Address;
        var survivors = cluster.Nodes.Where(node => node.Address != address).ToList();
        BenchmarkException.ThrowUnless(!await HasStoredAsync(), "Another node than the coordinator's has stored tiles.");

        var clock = Stopwatch.StartNew();
        end(cluster.Nodes.Except(survivors).Single().Process);
        await survivors[0].Process.WaitUntilAsync("tiles flowing again", HasStoredAsync);
        return clock.Elapsed.TotalSeconds;

        // The metric counts only what a coordinator on that very node has stored, and reading it does not wake one.
        async Task<bool> HasStoredAsync() =>
            (await Task.WhenAll(survivors.Select(node => node.MetricAsync("sweep_tiles_total")))).Sum() > 0;
    }
}
