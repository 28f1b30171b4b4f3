using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Tests.Nodes;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;
using static SweepCluster.Cluster.Tests.Nodes.NodeRequests;

namespace SweepCluster.Cluster.Tests.Reusing;

public sealed class ReusingNodeTests : IAsyncDisposable
{
    private readonly TestCluster cluster = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public ValueTask DisposeAsync() => cluster.DisposeAsync();

    [Fact]
    public async Task A_cluster_keeps_the_most_that_any_sweep_offers_and_the_new_sweep_outlives_the_old()
    {
        var job = Samples.Job() with { Bootstrap = new() { Replicates = 20, Permutations = 0 } };
        var node = await cluster.StartAsync(new SweepNode(cluster.Coordinator with { Roles = NodeRoles.Coordinator | NodeRoles.Worker }));
        var first = await FinishAsync(node, Sweep.Create(job));
        var more = await FinishAsync(node, Sweep.Create(job with { Bootstrap = job.Bootstrap! with { Replicates = 30 } }));
        var redrawn = Sweep.Create(job with { Report = new() { Figures = 1 } });

        var kept = await node.Service.SubmitAsync(redrawn.JobBytes, redrawn.Options, Token);
        await node.Service.DeleteAsync(first.Id, Token);

        Assert.Equal((first.Id, more.Phases.Single(phase => phase.Name == "bootstrap").Tiles), (more.KeptFrom, more.TilesComputed));
        Assert.Equal((SweepState.Finished, first.Id, 0), (kept.State, kept.KeptFrom, kept.TilesComputed));
        Assert.Equal(Serial.Tally(redrawn).Save(), await node.Service.TallyAsync(kept.Id, Token));
    }

    [Fact]
    public async Task On_a_local_node_the_sweep_that_is_kept_from_does_not_start()
    {
        var job = Samples.Job(regions: 1, steps: 2_000);
        var left = Sweep.Create(job, new() { Prune = false });
        var earlier = await cluster.StartAsync(new SweepNode(cluster.Local with { Threads = 1 }));
        await earlier.Service.SubmitAsync(left.JobBytes, left.Options, Token);
        await earlier.UntilAsync(left.Id, status => status.TilesDone > 0);
        await earlier.DisposeAsync();
        var next = Sweep.Create(job with { Report = new() { Figures = 1 } });

        var node = await cluster.StartAsync(new SweepNode(cluster.Local with { Threads = 1 }));
        var first = await node.Service.SubmitAsync(next.JobBytes, next.Options, Token);
        await node.UntilAsync(next.Id, status => status.TilesComputed > 0);

        Assert.Equal(left.Id, first.KeptFrom);
        Assert.Equal([next.Id], (await node.Service.NodesAsync(Token)).Single().Coordinates);
    }

    private static async Task<SweepStatus> FinishAsync(SweepNode node, Sweep sweep)
    {
        await RetryAsync(() => node.Service.SubmitAsync(sweep.JobBytes, sweep.Options), _ => true);
        return await node.UntilAsync(sweep.Id, status => status.HasEnded);
    }
}
