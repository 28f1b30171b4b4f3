using System.Diagnostics;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Nodes;

/// <summary>A sweep from its submission to its end, on new processes: a coordinator, and workers of one thread.</summary>
internal sealed record ClusterRun(double Seconds, double CoordinatorCpu, byte[] Tally)
{
    public static async Task<ClusterRun> MeasureAsync(Bench bench, Job job, int workers)
    {
        var how = new SweepStart { Executable = await bench.SweepAsync() };
        using var cluster = new ProcessCluster(Path.Combine(bench.NewFolder(), "sweeps.db"), how);
        cluster.StartCoordinators(1, "--role", "coordinator");
        while (cluster.Workers.Count < workers)
        {
            cluster.StartWorker();
        }

        await cluster.UntilReadyAsync();
        using var api = new ApiClient(new(cluster.Urls));
        var sweep = Sweep.Create(job);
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
}
