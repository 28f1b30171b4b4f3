using System.Net.Sockets;
using Akka.Actor;
using Akka.Actor.Internal;
using Akka.Actor.Setup;
using Akka.Cluster;
using Akka.Event;
using Akka.Persistence;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using SweepCluster.Cluster.Actors;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Membership;
using SweepCluster.Cluster.Monitoring;
using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Settings;
using SweepCluster.Cluster.Storage;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Hosting;

/// <summary>A member of a cluster, running in this process. If the cluster removes it, it joins again by itself.</summary>
public sealed class SweepNode : IAsyncDisposable
{
    /// <summary>The last life's port may take a while to be free.</summary>
    private const int ListenAttempts = 30;

    private static readonly TimeSpan ProbeLimit = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan ListenInterval = TimeSpan.FromSeconds(1);

    private readonly NodeContext node;
    private readonly Tables? tables;
    private readonly CancellationTokenSource leaving = new();
    private readonly TaskCompletionSource stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lazy<Task<IActorRef?>> actors;
    private readonly Lazy<Task> leave;
    private readonly List<OpenSweep> shared = [];
    private Life? life;
    private Task? lives;

    public SweepNode(NodeOptions options, ILoggerFactory? logs = null)
        : this(options, logs, SweepSource.ForEngine)
    {
    }

    internal SweepNode(NodeOptions options, ILoggerFactory? logs, Func<SweepSource> sweeps)
    {
        node = new(options, logs?.CreateLogger("SweepCluster.Node") ?? NullLogger.Instance, sweeps);
        tables = options is { Database: { } database, Roles: not NodeRoles.Worker } ? new(database) : null;
        actors = new(() => Task.Run(StartActorsAsync));
        leave = new(LeaveAsync);
        OwnService = new ClusterService(node, new(node, stopped.Task, leaving.Token), tables);
    }

    /// <summary>Raised when the node has a new <see cref="System"/>, with which it is about to join its cluster again.</summary>
    public event EventHandler? Restarted;

    public NodeOptions Options => node.Options;

    /// <summary>As <c>host:port</c>, once started.</summary>
    public string Address => node.Address;

    /// <summary>The node's actors, once started, for hosting more beside them. They last until <see cref="Restarted"/>.</summary>
    public ActorSystem System => node.System;

    /// <summary>Served by coordinator nodes. Calls made before the node has joined wait for that, for a while.</summary>
    public ISweepService Service => OwnService;

    /// <summary>The same, with what only the node's own dashboard asks.</summary>
    internal ClusterService OwnService { get; }

    public NodeMetrics Metrics => node.Metrics;

    /// <summary>True once the node has given up, since joining again would not help. The process should then exit non-zero.</summary>
    public bool WasDowned { get; private set; }

    /// <summary>Completes when the node has stopped, for whatever reason.</summary>
    public Task Stopped => stopped.Task;

    /// <summary>How long it is since this node's worker held a lease, or since the node was made if it never has.</summary>
    internal TimeSpan IdleTime => node.Workload.IdleTime;

    /// <summary>Lets the node use a sweep that the caller already has, so that its job is not checked and compiled again.</summary>
    public void Share(Sweep sweep) => shared.Add(node.Sweeps.Add(OpenSweep.Of(sweep)));

    /// <summary>Starts listening and returns. The node joins, and waits for PostgreSQL, in the background.</summary>
    /// <exception cref="SweepServiceException">An option is wrong, the port is taken, or the SQLite file is unusable.</exception>
    public async Task StartAsync(CancellationToken cancellation = default)
    {
        if (Options.Fault() is { } fault)
        {
            throw new SweepServiceException(SweepError.Invalid, fault);
        }

        await Task.WhenAll(Task.Run(() => OpenFileAsync(cancellation), cancellation), actors.Value);
        if (await actors.Value is { } region)
        {
            // Requests wait for this, so none reaches the journal before its tables are there.
            node.Region = region;
        }
        else
        {
            lives = Task.Run(LiveAsync, CancellationToken.None);
            _ = lives.ContinueWith(_ => leave.Value, TaskScheduler.Default);
        }
    }

    /// <summary>Null if the node is up and, on a coordinator node, the journal answers. Otherwise the reason.</summary>
    public async Task<string?> WhyNotReadyAsync(CancellationToken cancellation = default)
    {
        if (!node.HasStarted || leaving.IsCancellationRequested || Stopped.IsCompleted)
        {
            return node.HasStarted ? "The node is stopping." : "The node is starting.";
        }

        var isUp = !node.Cluster.IsTerminated && node.Cluster.SelfMember.Status == MemberStatus.Up;
        if (!isUp || node.IsStandingBy || (tables is not null && !node.RegionStarted.IsCompleted))
        {
            return node.DatabaseNotice ?? $"The node has not joined a cluster. {life?.WhyWaiting}".TrimEnd();
        }

        try
        {
            await (tables?.ProbeAsync(cancellation) ?? Task.CompletedTask).WaitAsync(ProbeLimit, cancellation);
            return node.Health.Fault is { Error: SweepError.Storage } lasting ? lasting.Message : null;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return node.Health.Failed(error).Message;
        }
    }

    /// <summary>Hands back its leases, stores what has been computed, and leaves the cluster.</summary>
    public ValueTask DisposeAsync() => new(leave.Value);

    /// <summary>
    /// Begins the slow part of a local node's start, which touches no file. <see cref="StartAsync"/> waits for it and reports its faults.
    /// </summary>
    internal void BeginStarting() => _ = actors.Value;

    /// <summary>Does what <c>ActorSystem.Create</c> does, without loading the XML libraries to look for an App.config.</summary>
    private static ActorSystemImpl StartSystem(ActorSystemSetup setup)
    {
        var system = new ActorSystemImpl(AkkaSettings.SystemName, setup.Get<BootstrapSetup>().Value.Config.Value, setup);
        system.Start();
        return system;
    }

    private static SocketException? SocketFault(Exception? error) =>
        error is null ? null : error as SocketException ?? SocketFault(error.InnerException);

    private async Task OpenFileAsync(CancellationToken cancellation)
    {
        if (tables is null || Options.Database?.SqlitePath is null)
        {
            return;
        }

        try
        {
            await tables.CreateAsync(cancellation);
            if (Options.IsClosed)
            {
                await node.Inventory.TakeAsync(tables, cancellation);
            }
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw new SweepServiceException(SweepError.Storage, node.Health.Failed(error).Message, error);
        }
    }

    /// <summary>Returns the shard region of a local node, which joins itself at once. Other nodes get theirs later.</summary>
    private async Task<IActorRef?> StartActorsAsync()
    {
        Listen(Options.Port);
        if (!Options.IsLocal)
        {
            return null;
        }

        node.Cluster.Join(node.Cluster.SelfAddress);
        var region = await Sharding.StartAsync(node);

        // These would otherwise start only with the first request. They open no connection before it.
        var persistence = Persistence.Instance.Apply(System);
        persistence.JournalFor("");
        persistence.SnapshotStoreFor("");
        return region;
    }

    private void Listen(int port)
    {
        try
        {
            node.System = StartSystem(AkkaSettings.For(Options with { Port = port }, node.IsStandingBy).And(node.Inventory));
        }
        catch (Exception error) when (SocketFault(error) is { } cause)
        {
            throw new SweepServiceException(
                SweepError.Invalid, $"Cannot listen on {Options.BindHost ?? Options.Host}:{port}: {cause.Message}.", error);
        }

        if (!Options.IsLocal)
        {
            System.EventStream.Subscribe(System.ActorOf(Props.Create<AkkaLogRelay>(node.Log)), typeof(LogEvent));
        }

        System.ActorOf(Props.Create<NodeActor>(node), NodeActor.Name);
        if (Options.Roles.HasFlag(NodeRoles.Worker))
        {
            node.Worker = System.ActorOf(Props.Create<WorkerActor>(node), WorkerActor.Name);
        }
    }

    /// <summary>Keeps the node in its cluster, one life after another, until it is asked to leave or gives up.</summary>
    private async Task LiveAsync()
    {
        IReadOnlyList<string> lastSeen = [];
        try
        {
            while (true)
            {
                life = new(node, tables);
                var ending = await life.LiveAsync(lastSeen, Announce, leaving.Token);
                if (ending is null or { Sequel: Sequel.Stop } || leaving.IsCancellationRequested)
                {
                    return;
                }

                lastSeen = life.LastSeen.Count > 0 ? life.LastSeen : lastSeen;
                node.EndLife();
                node.IsStandingBy = ending.Sequel == Sequel.StandBy || (ending.Sequel == Sequel.Rejoin && node.IsStandingBy);
                await ListenAgainAsync();
                Restarted?.Invoke(this, EventArgs.Empty);
            }
        }
        catch (Exception error) when (!leaving.IsCancellationRequested)
        {
            Announce(new(Sequel.Stop, error.Message));
        }
    }

    private async Task ListenAgainAsync()
    {
        var port = node.Cluster.SelfAddress.Port!.Value;
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                Listen(port);
                return;
            }
            catch (SweepServiceException) when (attempt < ListenAttempts)
            {
                await Task.Delay(ListenInterval, leaving.Token);
            }
        }
    }

    private void Announce(Ending ending)
    {
        WasDowned = ending.Sequel == Sequel.Stop;
        Action<string> write = ending.Sequel switch
        {
            Sequel.Rejoin => node.Log.Rejoining,
            Sequel.StandBy => node.Log.StandingBy,
            Sequel.Coordinate => node.Log.CoordinatingAgain,
            _ => node.Log.GivingUp,
        };
        write(ending.Reason);
    }

    private async Task LeaveAsync()
    {
        await leaving.CancelAsync();
        if (actors.IsValueCreated)
        {
            await Task.WhenAny(lives ?? actors.Value);
        }

        // A life stops its own actors. These are a local node's, or those of a start that failed.
        if (node.HasStarted && !node.Cluster.IsTerminated)
        {
            await node.HandBackLeasesAsync();
            await System.Terminate();
        }

        tables?.Close();
        Metrics.Dispose();
        stopped.SetResult();
    }
}
