using SweepCluster.Benchmarks.Harness;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Coordination;

internal sealed class SchedulingBenchmark : IBenchmark
{
    private const int DaskTasks = 5_000;

    public string Name => "scheduling";

    public string About => "Empty tiles leased over TCP, merged and stored, beside Dask's empty tasks, which it does not store.";

    public async Task RunAsync(Bench bench)
    {
        var runs = await bench.RepeatAsync(Bench.Python("empty_tasks_dask", $"{DaskTasks}").MeasureAsync);
        BenchmarkException.ThrowUnless(runs.All(run => run.Figure("results") == DaskTasks), "Dask lost a task.");
        var dask = runs.Median(run => run.Figure("per_s"));

        var table = new MarkdownTable("Scheduler", "Results a second", "Times Dask's");
        table.Add("Dask", $"{dask:N0}", "1.0");
        using var postgres = new PostgresServer(durable: true);
        foreach (var (name, database) in new[] { ("SQLite", Path.Combine(bench.NewFolder(), "sweeps.db")), ("PostgreSQL", postgres.Url) })
        {
            await using var nodes = await TwoNodes.StartAsync(database);
            var rate = (await bench.RepeatAsync(() => nodes.ResultsASecondAsync(50_000))).Median();
            table.Add($"The coordinator, on {name}", $"{rate:N0}", $"{rate / dask:0.0}");
        }

        table.Print();
    }
}
