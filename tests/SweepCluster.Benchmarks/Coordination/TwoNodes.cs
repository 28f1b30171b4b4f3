using System.Diagnostics;
using Akka.Actor;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Cluster.Actors;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Benchmarks.Coordination;

/// <summary>A coordinator node and a worker node of two threads in this process, which talk over TCP and run empty tiles.</summary>
internal sealed class TwoNodes : IAsyncDisposable
{
    private readonly SweepNode _coordinator;
    private SweepNode? _worker;
    private int _sweeps;

    private TwoNodes(string database) =>
        _coordinator = new(new() { Roles = NodeRoles.Coordinator, Database = Database.Parse(database) }, null, EmptySweep.Source);

    public static async Task<TwoNodes> StartAsync(string database)
    {
        var nodes = new TwoNodes(database);
        await nodes._coordinator.StartAsync();
        nodes._worker = new(new() { Roles = NodeRoles.Worker, Seeds = [nodes._coordinator.Address], Threads = 2 }, null, EmptySweep.Source);
        await nodes._worker.StartAsync();
        await nodes.ResultsASecondAsync(20_000);
        return nodes;
    }

    /// <summary>Each result is one tile under a lease of its own, and is stored before the next lease is sent.</summary>
    public async Task<double> ResultsASecondAsync(int results)
    {
        // Another number of tiles makes another sweep.
        var (sweep, clock) = (new EmptySweep(results + _sweeps++, RangeTiles: 1), Stopwatch.StartNew());
        var status = await _coordinator.Service.SubmitAsync(sweep.Write(), new());
        while (!status.HasEnded)
        {
            status = await _coordinator.Service.WaitAsync(status.Id, ClusterLimits.Patience);
        }

        BenchmarkException.ThrowUnless(status.Points == sweep.Tiles, $"Only {status.Points} of {sweep.Tiles} tiles were counted.");
        return sweep.Tiles / clock.Elapsed.TotalSeconds;
    }

    /// <summary>The CPU time to send or to receive one small message. A question and its answer are two of each.</summary>
    public async Task<double> MessageSecondsAsync()
    {
        const int Questions = 20_000;
        var path = new RootActorPath(((ExtendedActorSystem)_worker!.System).Provider.DefaultAddress) / "user" / NodeActor.Name;
        var (target, before) = (
            await _coordinator.System.ActorSelection(path).ResolveOne(ClusterLimits.Patience), Environment.CpuUsage.TotalTime);
        await Parallel.ForAsync(0, Questions, new ParallelOptions { MaxDegreeOfParallelism = 16 }, async (_, token) =>
            await target.Ask<NodeFacts>(new GetNode(), ClusterLimits.Patience, token));
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds / (4 * Questions);
    }

    public async ValueTask DisposeAsync()
    {
        await (_worker?.DisposeAsync() ?? ValueTask.CompletedTask);
        await _coordinator.DisposeAsync();
    }
}
