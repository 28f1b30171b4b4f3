using Microsoft.Extensions.Logging.Abstractions;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Tests.Toys;
using static SweepCluster.Cluster.Tests.Nodes.NodeRequests;

namespace SweepCluster.Cluster.Tests.Nodes;

public sealed class MemoryTests : IAsyncDisposable
{
    private const long MB = 1_000_000;

    private readonly TestCluster cluster = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public ValueTask DisposeAsync() => cluster.DisposeAsync();

    [Fact]
    public async Task Sweeps_are_refused_that_do_not_fit_alone_or_beside_those_that_are_live()
    {
        var node = await cluster.StartAsync(cluster.Coordinator with { Room = 100 * MB });
        var toy = new ToySweep(5) { Need = new(10 * MB, 10 * MB, 0) };

        Assert.StartsWith(
            "This sweep needs about 110 MB of memory, and the node has 100 MB for sweeps.",
            await RefusedAsync(SweepError.Invalid, () => node.SubmitAsync(toy with { Need = new(10 * MB, 20 * MB, 0) })));
        Assert.Contains(
            "the most that can be stored",
            await RefusedAsync(SweepError.Invalid, () => node.SubmitAsync(toy with { Need = new(0, 1_000 * MB, 0) })));
        Assert.Contains("of memory", await RefusedAsync(SweepError.Invalid, () => node.Service.SubmitAsync(new byte[10 * MB], new())));
        Assert.Empty(await node.Service.ListAsync(Token));

        var first = await node.SubmitAsync(toy);
        Assert.Equal(first, await node.SubmitAsync(toy));
        await node.Service.PauseAsync(first, Token);
        Assert.Contains(
            "running or paused need 60 MB of the 100 MB",
            await RefusedAsync(SweepError.Limit, () => node.SubmitAsync(toy with { Seed = 1 })));

        await node.Service.CancelAsync(first, Token);
        await node.SubmitAsync(toy with { Seed = 1 });
    }

    [Fact]
    public async Task A_finished_sweep_is_found_again_on_a_node_that_could_not_run_it()
    {
        var toy = new ToySweep(5) { Need = new(0, 0, 10 * MB) };
        var large = await cluster.StartAsync(cluster.Coordinator with { Roles = NodeRoles.Coordinator | NodeRoles.Worker });
        var id = await large.SubmitAsync(toy);
        await large.FinishesAsync(id, toy);
        await large.Service.ListAsync(Token);
        await large.DisposeAsync();

        var small = await cluster.StartAsync(cluster.Local with { Room = 15 * MB });

        await small.FinishesAsync(await small.SubmitAsync(toy), toy);
        Assert.EndsWith("fewer --threads.", await RefusedAsync(SweepError.Invalid, () => small.SubmitAsync(toy with { Seed = 1 })));
    }

    [Fact]
    public async Task A_worker_without_room_leaves_the_sweep_to_others_and_says_so()
    {
        var toy = new ToySweep(50) { Need = new(MB, 0, 10 * MB) };
        var computed = 0;
        var node = await cluster.StartAsync(cluster.Coordinator);
        await cluster.StartAsync(TestCluster.WorkerOf(node) with { Room = 15 * MB, Threads = 2 }, onTile: _ => computed++);
        var id = await node.SubmitAsync(toy);

        await RetryAsync(() => node.Service.NodesAsync(), nodes => nodes.Any(each => each.Notice?.Contains("about 21 MB") == true));
        await cluster.StartAsync(TestCluster.WorkerOf(node) with { Room = 15 * MB });

        await node.FinishesAsync(id, toy);
        Assert.Equal(0, computed);
    }

    [Fact]
    public void Running_out_of_memory_is_not_blamed_on_the_database()
    {
        var health = new StorageHealth(cluster.Coordinator.Database, NullLogger.Instance);

        var fault = health.Failed(new AggregateException(new IOException("Cannot write.", new InsufficientMemoryException())));

        Assert.Contains("has run out of memory", fault.Message);
        Assert.DoesNotContain("database", fault.Message);
    }
}
