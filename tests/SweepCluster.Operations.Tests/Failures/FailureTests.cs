using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Operations.Tests.Failures;

/// <summary>Three processes on PostgreSQL, a fault in the middle of a sweep, and then the same bytes as a local run.</summary>
public sealed class FailureTests(FailureFixture fixture) : IClassFixture<FailureFixture>, IDisposable
{
    private readonly Trial trial = new(fixture);

    private ProcessCluster Cluster => trial.Cluster;

    [Fact]
    public async Task The_leases_of_a_killed_worker_go_to_another()
    {
        await trial.StartAsync(coordinators: 1, workers: 2);

        Cluster.Workers[0].Process.Kill();

        Assert.NotEqual(0, (await trial.FinishAsync()).Retries);
    }

    [Fact]
    public async Task A_back_test_outlasts_the_loss_of_a_worker()
    {
        trial.Spec = fixture.BacktestSpec;
        await trial.StartAsync(coordinators: 1, workers: 2, phase: "back-test", tiles: 3);

        Cluster.Workers[0].Process.Kill();

        Assert.NotEqual(0, (await trial.FinishAsync()).Retries);
    }

    [Fact]
    public async Task When_the_coordinators_node_is_killed_the_sweep_goes_on_elsewhere_from_its_stored_tiles()
    {
        var before = await trial.StartAsync(coordinators: 3);

        (await trial.CoordinatorAsync()).Process.Kill();

        AssertResumed(before, await trial.FinishAsync());
    }

    [Fact]
    public async Task A_joint_estimate_outlasts_the_loss_of_its_worker_and_then_of_its_coordinator()
    {
        trial.Spec = fixture.JointSpec;
        await trial.StartAsync(coordinators: 3, workers: 1, phase: "estimate", tiles: 2);

        // With its only worker gone the sweep stands still, so the coordinator is lost in the same phase.
        Cluster.Workers[0].Process.Kill();
        var before = await trial.Api.StatusAsync(trial.Id, Token);
        Assert.Equal("estimate", before.Phase);
        (await trial.CoordinatorAsync()).Process.Kill();
        Cluster.StartWorker();

        AssertResumed(before, await trial.FinishAsync());
    }

    /// <summary>The modes of the three towns take 48 tiles, so the gate holds the worker in the chains' second round.</summary>
    [Fact]
    public async Task A_pooled_posterior_outlasts_the_loss_of_its_worker()
    {
        trial.Spec = fixture.PooledSpec;
        await trial.StartAsync(coordinators: 1, workers: 1, phase: "posterior", tiles: 70);
        await trial.UntilAsync("running chains", status => status is { TilesDone: > 65, Leases: > 0 });

        Cluster.Workers[0].Process.Kill();
        Cluster.StartWorker();

        Assert.NotEqual(0, (await trial.FinishAsync()).Retries);
    }

    [Fact]
    public async Task A_random_fit_that_loses_its_worker_and_its_coordinator_gives_the_bytes_of_a_local_scalar_run()
    {
        Repository.RequireLongTests();
        trial.Spec = fixture.RandomSpec;
        await fixture.LocalAsync(trial.Spec, "--simd", "scalar", "--threads", "1");
        await trial.StartAsync(coordinators: 3, workers: 1, phase: "intervals", tiles: 10);

        Cluster.Workers[0].Process.Kill();
        var before = await trial.Api.StatusAsync(trial.Id, Token);
        Assert.Equal("intervals", before.Phase);
        (await trial.CoordinatorAsync()).Process.Kill();
        Cluster.StartWorker();

        AssertResumed(before, await trial.FinishAsync());
    }

    [Fact]
    public async Task A_frozen_worker_loses_its_leases_and_changes_nothing_when_it_wakes()
    {
        await trial.StartAsync(coordinators: 1, workers: 2);
        var frozen = Cluster.Workers[0].Process;

        frozen.Send(Signal.Stop);
        await trial.UntilAsync("taking the leases back", status => status.Retries > 0);
        frozen.Send(Signal.Continue);

        await trial.FinishAsync();
    }

    [Fact]
    public async Task A_frozen_node_that_the_cluster_has_removed_says_so_when_it_wakes_and_rejoins_by_itself()
    {
        await trial.StartAsync(coordinators: 1, workers: 2);
        var frozen = Cluster.Workers[0];

        frozen.Process.Send(Signal.Stop);
        await Cluster.Coordinators[0].Process.WaitUntilAsync(
            "removing the worker", async () => (await trial.Api.NodesAsync(Token)).All(node => node.Address != frozen.Address));
        frozen.Process.Send(Signal.Continue);

        await frozen.Process.WaitForAsync(@"This node is out of the cluster.* It stood still for \d+ s");
        await frozen.Process.WaitUntilAsync(
            "rejoining", async () => (await trial.Api.NodesAsync(Token)).Any(node => node.Address == frozen.Address && node.State == "up"));
        await trial.FinishAsync();
    }

    [Fact]
    public async Task While_PostgreSQL_is_away_nodes_are_alive_but_not_ready_and_afterwards_the_sweep_goes_on()
    {
        await trial.StartAsync(coordinators: 3);

        fixture.Postgres.Stop();
        try
        {
            trial.Gate.Open();
            foreach (var node in Cluster.Nodes)
            {
                await node.Process.WaitUntilAsync("missing its database", async () => await node.ProbeAsync("/readyz") == 503);
                Assert.Equal(200, await node.ProbeAsync("/healthz"));
            }

            await Cluster.Nodes[0].Process.WaitUntilAsync("a warning", () => $"{Cluster}".Contains("\"level\":\"warning\""));
        }
        finally
        {
            fixture.Postgres.Start();
        }

        await trial.FinishAsync();
        await Cluster.UntilReadyAsync();
    }

    [Fact]
    public async Task After_every_node_is_killed_and_started_again_the_sweep_goes_on_with_nobody_asking()
    {
        var before = await trial.StartAsync(coordinators: 3);
        var client = trial.Client;

        client.Send(Signal.Stop);
        Cluster.Nodes.ToList().ForEach(node => node.Process.Kill());
        Cluster.Nodes.ToList().ForEach(node => node.Restart());
        await Cluster.UntilReadyAsync();
        await Cluster.Nodes[0].Process.WaitUntilAsync(
            "computing", async () => (await Task.WhenAll(Cluster.Nodes.Select(node => node.MetricAsync("sweep_tiles_total")))).Sum() > 0);
        client.Send(Signal.Continue);

        AssertResumed(before, await trial.FinishAsync());
    }

    [Fact]
    public async Task After_every_node_is_killed_the_second_and_third_found_the_cluster_and_the_first_joins_it_later()
    {
        var before = await trial.StartAsync(coordinators: 3);
        var majority = Cluster.Nodes.Skip(1).ToList();

        Cluster.Nodes.ToList().ForEach(node => node.Process.Kill());
        majority.ForEach(node => node.Restart());
        await Task.WhenAll(majority.Select(node => node.UntilReadyAsync()));
        Cluster.Nodes[0].Restart();
        await Cluster.UntilReadyAsync();

        AssertResumed(before, await trial.FinishAsync());
        using var first = new ApiClient(new(Cluster.Nodes[0].Url));
        Assert.Equal(["up", "up", "up"], (await first.NodesAsync(Token)).Select(node => node.State));
    }

    [Fact]
    public async Task A_node_that_joins_late_takes_a_share_and_one_that_is_told_to_leave_exits_with_0()
    {
        await trial.StartAsync(coordinators: 1, workers: 1);

        var late = Cluster.StartWorker();
        await late.UntilReadyAsync();
        await late.UntilComputingAsync();
        Cluster.Workers[0].Process.Send(Signal.Terminate);

        Assert.Contains("Left the cluster", (await Cluster.Workers[0].Process.WaitForExitAsync()).Expect(0).Error);
        await trial.FinishAsync();
        Assert.DoesNotMatch("\"level\":\"(warning|error)\"", $"{Cluster}");
    }

    [Fact]
    public async Task A_paused_sweep_computes_nothing_stays_paused_across_a_failover_and_resumes_to_the_same_bytes()
    {
        await trial.StartAsync(coordinators: 3);
        (await Sweep("pause", trial.Id, "--cluster", Cluster.Urls)).Expect(0);
        var paused = await trial.UntilAsync("the last leases coming back", status => status.Leases == 0);
        var host = await trial.CoordinatorAsync();
        var survivors = Cluster.Nodes.Except([host]).ToList();
        foreach (var node in survivors)
        {
            await node.Process.WaitUntilAsync("going idle", async () => await node.MetricAsync("sweep_worker_leases") == 0);
        }

        var computed = await TilesComputedAsync(survivors);
        trial.Gate.Open();
        host.Process.Kill();
        await trial.Api.StatusAsync(trial.Id, Token);
        var after = await trial.Api.WaitAsync(trial.Id, TimeSpan.FromSeconds(1), Token);

        Assert.Equal((SweepState.Paused, paused.TilesDone, 0), (after.State, after.TilesDone, after.Leases));
        Assert.Equal(computed, await TilesComputedAsync(survivors));
        Assert.NotSame(host, await trial.CoordinatorAsync());
        (await Sweep("resume", trial.Id, "--cluster", Cluster.Urls)).Expect(0);
        await trial.FinishAsync();
    }

    public void Dispose() => trial.Dispose();

    private static Task<double[]> TilesComputedAsync(IEnumerable<NodeProcess> nodes) =>
        Task.WhenAll(nodes.Select(node => node.MetricAsync("sweep_worker_tiles_total")));

    /// <summary>A new coordinator finished the sweep, and did not count again the tiles that were stored before the fault.</summary>
    private static void AssertResumed(SweepStatus before, SweepStatus after) =>
        Assert.InRange(after.TilesComputed, 1, after.Tiles - before.TilesDone);
}
