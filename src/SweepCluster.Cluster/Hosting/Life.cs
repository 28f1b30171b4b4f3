using Akka;
using Akka.Actor;
using SweepCluster.Cluster.Actors;
using SweepCluster.Cluster.Membership;
using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Storage;

namespace SweepCluster.Cluster.Hosting;

/// <summary>
/// One membership of a node in a cluster, from joining until its actors have stopped. Akka never lets a member back in or changes its
/// roles, so for either the node begins a new life, with a new actor system at the same address.
/// </summary>
internal sealed class Life
{
    /// <summary>The longest that leaving in good order may take.</summary>
    private static readonly TimeSpan LeavingLimit = TimeSpan.FromSeconds(15);

    /// <summary>
    /// How long actors get to stop by themselves, and then again when they are made to. The journal stops last, after the port is free,
    /// and is not worth waiting for: it may spend 15 s on cancelling a query at a silent database.
    /// </summary>
    private static readonly TimeSpan StoppingLimit = TimeSpan.FromSeconds(2);

    private readonly NodeContext node;
    private readonly ClusterView cluster;
    private readonly Signer? signer;
    private readonly Joiner joiner;
    private readonly Watcher watcher;
    private readonly TaskCompletionSource up = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Completes when the node itself wants its actors to stop.</summary>
    private readonly TaskCompletionSource<Done> mayStop = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <param name="node">Its actors have just been started.</param>
    /// <param name="tables">Null on a node that is only a worker.</param>
    public Life(NodeContext node, Tables? tables)
    {
        this.node = node;
        cluster = new(node.Cluster);
        signer = tables is null ? null : new(node, cluster, tables);
        joiner = new(node, cluster, IsCoordinator ? signer : null);
        watcher = new(node, cluster);
        node.Cluster.RegisterOnMemberUp(() => up.TrySetResult());
        OutlastFailedHandshakes();
    }

    public string? WhyWaiting => joiner.WhyWaiting;

    /// <inheritdoc cref="Watcher.LastSeen"/>
    public IReadOnlyList<string> LastSeen => watcher.LastSeen;

    private bool IsCoordinator => signer is not null && !node.IsStandingBy;

    /// <summary>Returns when the actors have stopped, with the reason why. That is null if the node was asked to leave.</summary>
    /// <param name="lastSeen">The coordinators of the last life.</param>
    /// <param name="announce">Called with the reason as soon as it is known.</param>
    public async Task<Ending?> LiveAsync(IReadOnlyList<string> lastSeen, Action<Ending> announce, CancellationToken leaving)
    {
        using var staying = CancellationTokenSource.CreateLinkedTokenSource(leaving);
        using var living = new CancellationTokenSource();
        var membership = JoinAndWatchAsync(lastSeen, staying.Token, living.Token);
        var first = await Task.WhenAny(membership, ServeAsync(staying.Token), watcher.HandoverDue);
        var ending = leaving.IsCancellationRequested ? null : await EndingOf(first);
        await staying.CancelAsync();
        if (ending is not null)
        {
            announce(ending);
        }

        if (ending?.Sequel != Sequel.Rejoin)
        {
            await LeaveAsync(membership);
        }

        await living.CancelAsync();
        await StopAsync();
        await (signer?.SignOffAsync() ?? Task.CompletedTask);
        return ending;
    }

    private static async Task<Ending> EndingOf(Task<Ending> part) =>
        part.Exception is { } error ? new(Sequel.Stop, error.GetBaseException().Message) : await part;

    /// <summary>
    /// Akka shuts the whole system down when an outgoing TLS handshake fails, as it does if the peer ends just then. One lost node could
    /// so take the others with it. That cannot be switched off, so such a shutdown waits in its first phase until the node wants one.
    /// </summary>
    private void OutlastFailedHandshakes()
    {
        var shutdown = CoordinatedShutdown.Get(node.System);
        bool IsForHandshake() => shutdown.ShutdownReason?.GetType().Name == "TlsHandshakeFailureReason";
        shutdown.AddTask(
            CoordinatedShutdown.PhaseBeforeServiceUnbind,
            "outlast-failed-handshake",
            () => IsForHandshake() ? mayStop.Task : Task.FromResult(Done.Instance));
    }

    private async Task<Ending> JoinAndWatchAsync(IReadOnlyList<string> lastSeen, CancellationToken staying, CancellationToken living) =>
        await joiner.JoinAsync(lastSeen, up.Task, staying) ?? await watcher.WatchAsync(IsCoordinator, living);

    /// <summary>Does the node's part on the database. A worker has none, and only waits to be cancelled.</summary>
    private async Task<Ending> ServeAsync(CancellationToken staying)
    {
        if (signer is null)
        {
            return await new TaskCompletionSource<Ending>().Task.WaitAsync(staying);
        }

        if (node.IsStandingBy)
        {
            // Without the coordinator's role the region holds no sweep, and passes requests on to the nodes that do.
            var back = signer.StandByAsync(staying);
            if (await Task.WhenAny(up.Task, back) != back)
            {
                node.Region = await Sharding.StartAsync(node);
            }

            return await back;
        }

        await up.Task.WaitAsync(staying);
        return await signer.SignAsync(staying);
    }

    /// <summary>Hands back its leases and its sweeps, and leaves in good order unless it turns out to be cut off.</summary>
    private async Task LeaveAsync(Task<Ending> membership)
    {
        await node.HandBackLeasesAsync();

        // Without the database its sweeps would wait in vain to store what they have. They go on elsewhere from what is stored.
        if (IsCoordinator && node.RegionStarted.IsCompleted && node.Health.Fault?.Error == SweepError.Unavailable)
        {
            node.System.Stop(node.Region);
        }

        mayStop.TrySetResult(Done.Instance);
        await Task.WhenAny(node.System.Terminate(), membership, Task.Delay(LeavingLimit));
    }

    /// <summary>A node that is down stops its actors without waiting for any other.</summary>
    private async Task StopAsync()
    {
        var system = node.System;
        if (!node.Cluster.IsTerminated)
        {
            cluster.Down(cluster.Self);
        }

        mayStop.TrySetResult(Done.Instance);

        // One that has joined stops by itself, once it has told whoever it can reach.
        if (!cluster.HasJoined)
        {
            _ = system.Terminate();
        }

        if (await Task.WhenAny(system.WhenTerminated, Task.Delay(StoppingLimit)) != system.WhenTerminated)
        {
            system.Guardian.Stop();
            await Task.WhenAny(system.WhenTerminated, Task.Delay(StoppingLimit));
        }
    }
}
