using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Security;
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
    public async Task A_peer_that_goes_away_in_the_middle_of_a_TLS_handshake_takes_no_other_node_with_it()
    {
        using var folder = new TempFolder();
        CertificateMaker.Issue(new(folder.Root), [], days: 1, DateTimeOffset.UtcNow);
        var tls = NodeCertificates.Load(new(folder.Root));
        var node = await cluster.StartAsync(coordinator with { Roles = NodeRoles.Coordinator | NodeRoles.Worker, Tls = tls });
        var system = node.System;
        var self = Akka.Cluster.Cluster.Get(system);
        await node.FinishesAsync(await node.SubmitAsync(toy), toy);
        using var peer = new TcpListener(IPAddress.Loopback, 0);
        peer.Start();

        var address = self.SelfAddress.WithPort(((IPEndPoint)peer.LocalEndpoint).Port);
        system.ActorSelection(new RootActorPath(address) / "user").Tell(new Identify("anyone"));
        using (var connection = await peer.AcceptSocketAsync(Token))
        {
            await connection.ReceiveAsync(new byte[16], Token);
        }

        // Akka has asked for the end of the whole actor system once there is a reason.
        Assert.True(SpinWait.SpinUntil(() => CoordinatedShutdown.Get(system).ShutdownReason is not null, TimeSpan.FromSeconds(30)));
        var next = new ToySweep(31);
        await node.FinishesAsync(await node.SubmitAsync(next), next);
        Assert.Equal((system, Akka.Cluster.MemberStatus.Up), (node.System, self.SelfMember.Status));

        await node.DisposeAsync();
        Assert.True(system.WhenTerminated.IsCompleted);
    }

    [Fact]
    public async Task A_worker_follows_its_seed_into_a_cluster_on_another_database()
    {
        var (first, worker) = await StartBothAsync();
        await first.DisposeAsync();

        var second = await cluster.StartAsync(coordinator with { Database = Database.Sqlite($"{cluster.DatabasePath}2") });

        await second.FinishesAsync(await second.SubmitAsync(toy), toy);
        Assert.False(worker.Stopped.IsCompleted);
        Assert.Contains(cluster.Warnings, line => line.Contains("Its cluster has no coordinator left"));
    }

    [Fact]
    public async Task A_coordinator_whose_actors_have_ended_starts_new_ones_and_its_worker_finds_it()
    {
        var (node, _) = await StartBothAsync();

        ((ExtendedActorSystem)node.System).Abort();
        await node.System.WhenTerminated.WaitAsync(NodeRequests.Deadline, Token);

        await node.FinishesAsync(await node.SubmitAsync(toy), toy);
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
