using Akka.Actor;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Tests.Toys;
using SweepCluster.Testing;

namespace SweepCluster.Cluster.Tests.Nodes;

/// <summary>A cluster's only coordinator node goes away and comes back at the same address.</summary>
public sealed class RestartTests : IAsyncDisposable
{
    private readonly TestCluster cluster = new();
    private readonly ToySweep toy = new(30);
    private readonly NodeOptions coordinator;

    public RestartTests() => coordinator = cluster.Coordinator with { Port = FreePort.Take() };

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public ValueTask DisposeAsync() => cluster.DisposeAsync();

    [Fact]
    public async Task Workers_outlast_a_restart_of_their_only_coordinator()
    {
        var (first, worker) = await StartBothAsync();
        await first.DisposeAsync();

        var second = await cluster.StartAsync(coordinator);
        await second.FinishesAsync(await second.SubmitAsync(toy), toy);
        Assert.False(worker.WasDowned);
    }

    [Fact]
    public async Task A_coordinator_that_is_back_before_its_workers_have_missed_it_waits_to_be_let_in()
    {
        // The worker still lists the first, so it refuses the second until it has removed that.
        var (first, worker) = await StartBothAsync();
        ((ExtendedActorSystem)first.System).Abort();
        await first.Stopped.WaitAsync(TimeSpan.FromMinutes(2), Token);
        await new Tables(coordinator.Database!).UpdateRosterAsync(roster => roster.Signatures.TryAdd(worker.Address, 0), Token);

        var second = await cluster.StartAsync(coordinator);
        await second.UntilReadyAsync();

        Assert.Contains(worker.Address, (await second.Service.NodesAsync(Token)).Select(node => node.Address));
        await second.FinishesAsync(await second.SubmitAsync(toy), toy);
    }

    [Fact]
    public async Task A_worker_stops_when_its_seed_is_back_in_another_cluster_so_that_it_can_be_started_again()
    {
        var (first, worker) = await StartBothAsync();
        await first.DisposeAsync();
        await NodeRequests.RetryAsync(
            () => Task.FromResult(Akka.Cluster.Cluster.Get(worker.System).State.Members.Count), members => members == 1);

        await cluster.StartAsync(coordinator with { Database = Database.Sqlite($"{cluster.DatabasePath}2") });
        await worker.Stopped.WaitAsync(TimeSpan.FromMinutes(2), Token);

        Assert.True(worker.WasDowned);
        Assert.Contains(cluster.Warnings, line => line.Contains($"{first.Address} has come back in another cluster"));
    }

    [Fact]
    public async Task The_last_coordinator_node_leaves_a_live_sweep_without_waiting_for_another_to_take_it()
    {
        var node = await cluster.StartAsync(coordinator);
        var id = await node.SubmitAsync(toy);
        var asking = Assert.ThrowsAsync<Service.SweepServiceException>(async () =>
        {
            while (true)
            {
                await node.Service.WaitAsync(id, TimeSpan.FromSeconds(1), Token);
            }
        });

        await node.DisposeAsync();

        await asking;
        Assert.DoesNotContain(cluster.Logged, line => line.Text.Contains("Graceful shutdown of shard region timed out"));
    }

    private async Task<(SweepNode Coordinator, SweepNode Worker)> StartBothAsync()
    {
        var first = await cluster.StartAsync(coordinator);
        var worker = await cluster.StartAsync(TestCluster.WorkerOf(first));
        await worker.UntilReadyAsync();
        return (first, worker);
    }
}
