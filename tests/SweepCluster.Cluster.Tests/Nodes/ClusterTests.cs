using System.Collections.Concurrent;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Tests.Toys;
using SweepCluster.Testing;
using static SweepCluster.Cluster.Tests.Nodes.NodeRequests;

namespace SweepCluster.Cluster.Tests.Nodes;

public sealed class ClusterTests : IAsyncDisposable
{
    private readonly TestCluster cluster = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public ValueTask DisposeAsync() => cluster.DisposeAsync();

    [Fact]
    public async Task Jobs_briefs_results_and_tallies_of_many_frames_cross_the_wire()
    {
        var toy = new ToySweep(6, 3) { Padding = 1_234_567 };
        var first = await cluster.StartAsync(cluster.Coordinator);
        var second = await cluster.StartAsync(cluster.Coordinator with { Seeds = [first.Address] });
        var worker = await cluster.StartAsync(TestCluster.WorkerOf(first));

        // The sweep's coordinator is on one of the two, so the other must send and fetch everything.
        var id = await first.SubmitAsync(toy);
        await second.SubmitAsync(toy);
        foreach (var node in new[] { first, second })
        {
            await node.FinishesAsync(id, toy);
            Assert.Equal(toy.Write(), await node.Service.JobAsync(id, Token));
        }

        await worker.DisposeAsync();
        await second.DisposeAsync();
        Assert.Empty(cluster.Warnings);
        Assert.False(worker.WasDowned || second.WasDowned);
    }

    [Fact]
    public async Task A_worker_of_another_build_is_turned_away_and_both_sides_say_why()
    {
        var (toy, computed) = (new ToySweep(50), new ConcurrentBag<long>());
        var node = await cluster.StartAsync(cluster.Coordinator);
        var stranger = await cluster.StartAsync(TestCluster.WorkerOf(node), "toy-2", computed.Add);
        var id = await node.SubmitAsync(toy);

        var status = await node.UntilAsync(id, status => status.Notice?.Contains("turned away") == true);
        Assert.StartsWith(
            $"The worker at {stranger.Address} was turned away: its build computes other numbers (toy-2, not toy-1).", status.Notice);
        await RetryAsync(() => node.Service.NodesAsync(), nodes => nodes.Any(each => each.Notice == status.Notice));

        await cluster.StartAsync(TestCluster.WorkerOf(node));
        await node.FinishesAsync(id, toy);
        Assert.Empty(computed);
        Assert.Equal([status.Notice], cluster.Warnings);
    }

    [Fact]
    public void No_node_of_the_first_release_has_the_fingerprint_of_this_build() =>
        Assert.DoesNotMatch("^1-", Engine.Sweeps.Sweep.Fingerprint);

    [Fact]
    public async Task The_tiles_of_a_worker_whose_thread_hangs_go_to_another()
    {
        using var release = new ManualResetEventSlim();
        var (toy, hung) = (new ToySweep(60, 10), new TaskCompletionSource());
        var node = await cluster.StartAsync(cluster.Coordinator);
        await cluster.StartAsync(TestCluster.WorkerOf(node), onTile: _ =>
        {
            hung.TrySetResult();
            release.Wait(CancellationToken.None);
        });
        var id = await node.SubmitAsync(toy);
        await hung.Task.WaitAsync(TimeSpan.FromMinutes(2), Token);

        await cluster.StartAsync(TestCluster.WorkerOf(node));
        Assert.True((await node.FinishesAsync(id, toy)).Retries > 0);
        release.Set();
    }

    [Fact]
    public async Task Paused_and_cancelled_sweeps_stay_so_across_a_restart_and_running_ones_go_on_unasked()
    {
        var toys = Enumerable.Range(0, 3).Select(seed => new ToySweep(20 + seed) { Seed = seed }).ToArray();
        var first = await cluster.StartAsync(cluster.Coordinator);
        var (paused, cancelled, running) = (
            await first.SubmitAsync(toys[0]), await first.SubmitAsync(toys[1]), await first.SubmitAsync(toys[2]));
        await first.Service.PauseAsync(paused[..8], Token);
        await first.Service.CancelAsync(cancelled, Token);
        await first.DisposeAsync();

        var computed = new ConcurrentBag<long>();
        var second = await cluster.StartAsync(
            cluster.Coordinator with { Roles = NodeRoles.Coordinator | NodeRoles.Worker }, onTile: computed.Add);
        await RetryAsync(() => Task.FromResult(computed.Count), count => count >= 22);
        await second.FinishesAsync(running, toys[2]);
        var listed = await RetryAsync(() => second.Service.ListAsync(), _ => true);
        Assert.Equal(
            [(paused, SweepState.Paused), (cancelled, SweepState.Cancelled), (running, SweepState.Finished)],
            listed.Select(each => (each.Id, each.State)));
        Assert.Equal(SweepState.Paused, (await second.Service.SubmitAsync(toys[0].Write(), new(), Token)).State);
        Assert.Equal(22, computed.Count);

        await second.Service.ResumeAsync(paused, Token);
        await second.FinishesAsync(paused, toys[0]);
        await RefusedAsync(SweepError.Conflict, () => second.Service.ResumeAsync(cancelled));
        await second.FinishesAsync(await second.SubmitAsync(toys[1]), toys[1]);
    }

    [Fact]
    public async Task One_sweep_more_than_the_limit_is_refused_until_another_ends()
    {
        var node = await cluster.StartAsync(cluster.Coordinator);
        var ids = await Task.WhenAll(
            Enumerable.Range(0, ClusterLimits.LiveSweeps).Select(seed => node.SubmitAsync(new(5) { Seed = seed })));
        await RefusedAsync(SweepError.Limit, () => node.SubmitAsync(new(6)));
        Assert.Equal(ids[7], await node.SubmitAsync(new(5) { Seed = 7 }));

        var shared = ids.GroupBy(id => id[..1]).First(group => group.Count() > 1).Key;
        Assert.Contains("Give more of the id", await RefusedAsync(SweepError.Invalid, () => node.Service.StatusAsync(shared)));

        await node.Service.CancelAsync(ids[0], Token);
        await node.SubmitAsync(new(6));
    }

    [Fact]
    public async Task A_coordinator_on_another_database_stops_and_says_why()
    {
        var first = await cluster.StartAsync(cluster.Coordinator);
        var second = await cluster.StartAsync(
            cluster.Coordinator with { Seeds = [first.Address], Database = Database.Sqlite($"{cluster.DatabasePath}2") });
        await second.Stopped.WaitAsync(TimeSpan.FromMinutes(2), Token);

        Assert.True(second.WasDowned);
        Assert.Contains($"The coordinator at {first.Address} uses another database", Assert.Single(cluster.Warnings));
    }

    [Fact]
    public async Task An_extension_finds_its_settings_in_the_nodes_actor_system()
    {
        var node = await cluster.StartAsync(cluster.Coordinator with { Hocon = "extension { host = \"127.0.0.1\", port = 9110 }" });

        Assert.Equal(9110, node.System.Settings.Config.GetInt("extension.port"));
    }

    [Fact]
    public async Task A_port_that_is_taken_and_options_that_cannot_work_are_refused_at_the_start()
    {
        var port = FreePort.Take();
        await cluster.StartAsync(cluster.Coordinator with { Port = port });

        Assert.StartsWith(
            $"Cannot listen on 127.0.0.1:{port}",
            await RefusedAsync(SweepError.Invalid, () => cluster.StartAsync(cluster.Coordinator with { Port = port })));
        Assert.Contains("needs a database", await RefusedAsync(SweepError.Invalid, () => cluster.StartAsync(new NodeOptions())));
        Assert.Contains(
            "host:port",
            await RefusedAsync(SweepError.Invalid, () => cluster.StartAsync(cluster.Coordinator with { Seeds = ["127.0.0.1"] })));
    }
}
