using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using SweepCluster.Cluster.Actors;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Tests.Toys;
using static SweepCluster.Cluster.Tests.Nodes.NodeRequests;

namespace SweepCluster.Cluster.Tests.Nodes;

public sealed class LocalNodeTests : IAsyncDisposable
{
    private static readonly ToySweep Toy = new(400, 20);

    private readonly TestCluster cluster = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public ValueTask DisposeAsync() => cluster.DisposeAsync();

    [Fact]
    public async Task A_node_that_only_began_to_start_makes_no_file_and_stops_its_actors()
    {
        var node = new SweepNode(cluster.Local);

        node.BeginStarting();
        await node.DisposeAsync();

        Assert.True(node.System.WhenTerminated.IsCompleted);
        Assert.False(File.Exists(cluster.DatabasePath));
    }

    [Fact]
    public async Task A_sweep_of_several_phases_gives_the_answer_of_a_plain_run()
    {
        var toy = new ToySweep(5_000, 1, 37) { RegionTiles = 700 };
        var node = await cluster.StartAsync(cluster.Local);
        var status = await node.FinishesAsync(await node.SubmitAsync(toy), toy);

        Assert.Equal(
            (5_038, 5_038, 5_038, 1.0, 0), (status.Tiles, status.TilesDone, status.TilesComputed, status.ShareDone, status.Retries));
        Assert.Equal("Toyland", Assert.Single(status.Leaders).Region);
        Assert.Equal(toy.Write(), await node.Service.JobAsync(status.Id[..6], Token));
        Assert.Equal(2, Assert.Single(await node.Service.NodesAsync(Token)).Threads);
        Assert.Empty(cluster.Warnings);
    }

    [Fact]
    public async Task A_closed_node_runs_a_sweep_while_its_port_is_taken()
    {
        using var holder = new TcpListener(IPAddress.Loopback, 0);
        holder.Start();
        var toy = new ToySweep(50, 3);

        var node = await cluster.StartAsync(cluster.Local with { Port = ((IPEndPoint)holder.LocalEndpoint).Port, IsClosed = true });
        await node.FinishesAsync(await node.SubmitAsync(toy), toy);

        Assert.Equal("127.0.0.1:0", Assert.Single(await node.Service.NodesAsync(Token)).Address);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_closed_node_goes_on_from_the_rows_or_the_snapshot_that_an_earlier_one_stored(bool hasSnapshot)
    {
        var toy = Toy with { Padding = hasSnapshot ? 1_500_000 : 0 };
        var closed = cluster.Local with { IsClosed = true };
        var first = await cluster.StartAsync(closed);
        var id = await first.SubmitAsync(toy);
        await first.FinishesAsync(id, toy);
        await first.DisposeAsync();
        Assert.Equal(hasSnapshot, await new Tables(closed.Database!).HasRowsAsync(Tables.Snapshots, Token));

        var second = await cluster.StartAsync(closed);

        await second.FinishesAsync(id, toy);
        Assert.Equal(0, (await second.FinishesAsync(await second.SubmitAsync(toy), toy)).TilesComputed);
    }

    [Fact]
    public async Task A_coordinator_that_starts_again_finds_what_it_stored_in_a_database_that_was_new()
    {
        var toy = new ToySweep(50, 3);
        var node = await cluster.StartAsync(cluster.Local with { IsClosed = true });
        var id = await node.SubmitAsync(toy);
        await node.FinishesAsync(id, toy);
        var coordinator = await node.System.ActorSelection($"/system/sharding/sweeps/{id[0]}/{id}").ResolveOne(Deadline, Token);

        Assert.True(await coordinator.GracefulStop(Deadline, StopWhenStored.Instance));

        await node.FinishesAsync(id, toy);
    }

    [Fact]
    public async Task A_node_that_is_stopped_loses_no_tile_and_the_next_computes_none_twice()
    {
        var computed = new ConcurrentBag<long>();
        var first = await cluster.StartAsync(cluster.Held(cluster.Local, tiles: 200), onTile: computed.Add);
        var id = await first.SubmitAsync(Toy);
        await first.UntilAsync(id, status => status.TilesDone > 10);
        await first.DisposeAsync();
        var before = computed.Count;

        var second = await cluster.StartAsync(cluster.Local, onTile: computed.Add);
        var status = await second.FinishesAsync(await second.SubmitAsync(Toy), Toy);
        Assert.Equal((420, 420 - before), (computed.Count, status.TilesComputed));
        await second.DisposeAsync();

        var third = await cluster.StartAsync(cluster.Local, onTile: computed.Add);
        Assert.Equal(0, (await third.FinishesAsync(await third.SubmitAsync(Toy), Toy)).TilesComputed);
        Assert.Equal(420, computed.Count);
    }

    [Fact]
    public async Task Another_job_in_the_same_file_neither_runs_the_old_one_nor_harms_it()
    {
        var first = await cluster.StartAsync(cluster.Held(cluster.Local, tiles: 200));
        await first.UntilAsync(await first.SubmitAsync(Toy), status => status.TilesDone > 10);
        await first.DisposeAsync();

        var (other, computed) = (new ToySweep(30), new ConcurrentBag<long>());
        var second = await cluster.StartAsync(cluster.Local, onTile: computed.Add);
        await second.FinishesAsync(await second.SubmitAsync(other), other);
        Assert.Single(await second.Service.ListAsync(Token));
        Assert.Equal(30, computed.Count);
        Assert.InRange((await second.Service.SubmitAsync(Toy.Write(), new(), Token)).TilesDone, 11, 419);
    }

    [Fact]
    public async Task A_tile_that_keeps_failing_fails_its_sweep_with_the_reason_and_no_other()
    {
        var (toy, other, isBroken) = (new ToySweep(100), new ToySweep(40), true);
        var node = await cluster.StartAsync(
            cluster.Local, onTile: tile => _ = tile == 57 && isBroken ? throw new ArithmeticException("Out of cheese.") : 0);
        var id = await node.SubmitAsync(toy);
        var status = await node.UntilAsync(id, status => status.HasEnded);

        Assert.Equal(SweepState.Failed, status.State);
        Assert.Equal($"Tile 57 of the search failed 3 times, last on {node.Address}: Out of cheese.", status.Failure);
        await node.FinishesAsync(await node.SubmitAsync(other), other);

        isBroken = false;
        await node.FinishesAsync(await node.SubmitAsync(toy), toy);
    }

    [Fact]
    public async Task A_fault_in_the_coordinator_itself_fails_the_sweep_and_keeps_its_tiles()
    {
        var node = await cluster.StartAsync(cluster.Local);
        var status = await node.UntilAsync(
            await node.SubmitAsync(new(50, 5) { Breakage = Breakage.BriefThrows }), status => status.HasEnded);

        Assert.Equal((SweepState.Failed, 50), (status.State, status.TilesDone));
        Assert.Contains("The toy has no brief.", status.Failure);
    }

    [Fact]
    public async Task Requests_that_make_no_sense_are_refused_with_the_cause()
    {
        var toy = new ToySweep(3);
        var node = await cluster.StartAsync(cluster.Local);
        var (done, running) = (await node.SubmitAsync(toy), await node.SubmitAsync(new(1_000_000) { TileMilliseconds = 5 }));
        await node.FinishesAsync(done, toy);

        await RefusedAsync(SweepError.Invalid, () => node.Service.StatusAsync("catalog"));
        await RefusedAsync(SweepError.Invalid, () => node.Service.StatusAsync(""));
        await RefusedAsync(SweepError.NotFound, () => node.Service.StatusAsync(new('0', 32)));
        await RefusedAsync(SweepError.NotFound, () => node.Service.CancelAsync("0000000"));
        Assert.Contains(
            "has finished, so it cannot be paused", await RefusedAsync(SweepError.Conflict, () => node.Service.PauseAsync(done)));
        Assert.Contains("is still running", await RefusedAsync(SweepError.Conflict, () => node.Service.TallyAsync(running)));
    }

    [Fact]
    public async Task Two_sweeps_get_equal_time_whatever_their_tiles_cost()
    {
        var node = await cluster.StartAsync(cluster.Local);
        var cheap = await node.SubmitAsync(new(1_000_000) { TileMilliseconds = 20 });
        var dear = await node.SubmitAsync(new(1_000_000) { TileMilliseconds = 400 });

        // Served by turns, a lease each, they would stand at about ten to one.
        var dearTiles = (await node.UntilAsync(dear, status => status.TilesDone >= 12)).TilesDone;
        Assert.InRange((await node.Service.StatusAsync(cheap, Token)).TilesDone / (double)dearTiles, 12, 32);
    }
}
