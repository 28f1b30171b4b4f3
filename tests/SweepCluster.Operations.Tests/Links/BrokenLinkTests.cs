using SweepCluster.Operations.Tests.Failures;

namespace SweepCluster.Operations.Tests.Links;

/// <summary>Real processes across network namespaces, links that break in the middle of a sweep, and the bytes of a local run.</summary>
public sealed class BrokenLinkTests(FailureFixture fixture) : IClassFixture<FailureFixture>, IDisposable
{
    private const string OutOfCluster = "This node is out of the cluster";

    private readonly SpreadCluster cluster = new(fixture);

    [Fact]
    public async Task A_coordinator_that_loses_only_the_database_hands_its_sweeps_over_and_comes_back_with_it()
    {
        await cluster.StartAsync(coordinators: 3);
        var first = await cluster.SweepsHostAsync();
        var healthy = cluster.Coordinators.First(node => node != first);

        cluster.Note("The packets to the database vanish");
        cluster.Network.Cut(first.Ip, cluster.DatabaseIp);
        var lists = await cluster.ListDuringAsync(healthy, UntilHandedOverAsync(first, healthy));
        Assert.Contains(lists, listed => listed.Notice?.Contains("does not answer") == true);

        cluster.Note("The database is back");
        cluster.Network.Mend();
        await cluster.UntilWholeAsync();

        cluster.Note("The next node is refused by the database");
        var second = await cluster.SweepsHostAsync();
        cluster.Network.Refuse(second.Ip, cluster.DatabaseIp);
        await cluster.DisconnectAsync(second);
        await cluster.ListDuringAsync(first, UntilHandedOverAsync(second, first));

        await cluster.FinishAsync();
        Assert.All(cluster.Coordinators, node => Assert.DoesNotContain(OutOfCluster, node.Process.Error));
        await AssertLeavesWhenToldAsync(second);
    }

    [Fact]
    public async Task A_workers_broken_links_cost_only_that_worker_which_says_why_and_rejoins_by_itself()
    {
        await cluster.StartAsync(coordinators: 2, workers: 3);
        var coordinator = await cluster.SweepsHostAsync();
        var other = cluster.Coordinators.Single(node => node != coordinator);
        var (twoWay, oneWay, spared) = (cluster.Workers[0], cluster.Workers[1], cluster.Workers[2]);

        cluster.Note("Each of two workers loses one coordinator, and both lose the third worker");
        cluster.Network.Cut(twoWay.Ip, coordinator.Ip);
        cluster.Network.Drop(other.Ip, oneWay.Ip);
        cluster.Network.Cut(spared.Ip, twoWay.Ip);
        cluster.Network.Cut(spared.Ip, oneWay.Ip);
        await cluster.UntilMembersAsync(coordinator, [coordinator, other, spared]);
        await cluster.UntilStoringAsync(coordinator);
        foreach (var (worker, lost) in new[] { (twoWay, coordinator), (oneWay, other) })
        {
            await cluster.UntilAsync("the worker saying what it cannot reach", async () =>
                await cluster.ProbeAsync(worker, "/readyz") is (503, var why) && why.Contains($"but {lost.Address} cannot be reached"));
            Assert.Matches($"{OutOfCluster}.* lost touch with the coordinators? at .*{lost.Address}", worker.Process.Error);
        }

        cluster.Note("Only the links between workers stay broken");
        cluster.Network.Mend();
        cluster.Network.Cut(spared.Ip, twoWay.Ip);
        cluster.Network.Cut(spared.Ip, oneWay.Ip);
        await cluster.UntilWholeAsync();

        // The rest of the sweep falls to the two that have rejoined.
        await AssertLeavesWhenToldAsync(spared);
        await cluster.FinishAsync();
        Assert.All([coordinator, other, spared], node => Assert.DoesNotContain(OutOfCluster, node.Process.Error));
        await AssertLeavesWhenToldAsync(twoWay);
    }

    [Fact]
    public async Task A_coordinator_that_is_cut_off_founds_no_second_cluster_and_one_broken_link_costs_one_of_three()
    {
        await cluster.StartAsync(coordinators: 3);
        var (first, second, third) = (cluster.Coordinators[0], cluster.Coordinators[1], cluster.Coordinators[2]);

        // The first of --join may found a cluster alone, and it still has the database.
        cluster.Note("The first coordinator is cut off from the others");
        cluster.Network.Cut(first.Ip, second.Ip);
        cluster.Network.Cut(first.Ip, third.Ip);
        await cluster.UntilMembersAsync(second, [second, third]);
        await cluster.UntilStoringAsync(second);
        await cluster.UntilAsync("its warning that it waits", () => Task.FromResult(first.Process.Error.Contains("shows a cluster at")));
        Assert.Equal(503, (await cluster.ProbeAsync(first, "/readyz")).Status);
        Assert.Contains($"lost touch with the coordinators at {second.Address}, {third.Address}.", first.Process.Error);

        cluster.Note("The links are back");
        cluster.Network.Mend();
        await cluster.UntilWholeAsync();

        cluster.Note("Packets from the second coordinator to the third vanish");
        cluster.Network.Drop(second.Ip, third.Ip);
        await cluster.UntilMembersAsync(first, [first, second]);
        await cluster.FinishAsync();
        Assert.DoesNotContain(OutOfCluster, second.Process.Error);
        Assert.Matches($"{OutOfCluster}.* lost touch with the coordinator at {second.Address}", third.Process.Error);
    }

    public void Dispose() => cluster.Dispose();

    private static async Task AssertLeavesWhenToldAsync(Host node)
    {
        node.Process.Send(Signal.Terminate);
        Assert.Contains("Left the cluster", (await node.Process.WaitForExitAsync()).Expect(0).Error);
    }

    private async Task UntilHandedOverAsync(Host loser, Host healthy)
    {
        await cluster.UntilAsync("the nodes naming the cause", async () => await cluster.NodesAsync(healthy) is { } nodes
            && nodes.Any(node => node.Address == loser.Address && node.Notice?.Contains("The database (PostgreSQL at") == true));
        await cluster.UntilAsync("another node coordinating the sweep", async () => await cluster.NodesAsync(healthy) is { } nodes
            && nodes.Any(node => node.Address != loser.Address && node.Coordinates.Count > 0));
        await cluster.UntilStoringAsync(healthy);
        await cluster.UntilAsync("the node computing as a worker", async () => await cluster.NodesAsync(healthy) is { } nodes
            && nodes.Any(node => node.Address == loser.Address && node is { Roles: ["worker"], Leases: > 0 }));

        // It passes requests on, but a load balancer should not send it any.
        await cluster.UntilStoringAsync(loser);
        var (status, why) = await cluster.ProbeAsync(loser, "/readyz");
        Assert.Equal(503, status);
        Assert.Contains("has handed its sweeps over", why);
    }
}
