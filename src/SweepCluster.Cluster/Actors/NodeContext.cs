using System.Collections.Concurrent;
using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using Microsoft.Extensions.Logging;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Settings;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;
using SweepCluster.Cluster.Working;

namespace SweepCluster.Cluster.Actors;

/// <summary>What the parts of one node share. It outlasts the node's actor system, of which each of its lives has its own.</summary>
internal sealed class NodeContext
{
    private static readonly TimeSpan HandBackLimit = TimeSpan.FromSeconds(3);

    private readonly long created = Stopwatch.GetTimestamp();
    private readonly Lazy<SweepSource> source;
    private TaskCompletionSource<IActorRef> region = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private ExtendedActorSystem? system;

    public NodeContext(NodeOptions options, ILogger log, Func<SweepSource> sweeps)
    {
        Options = options;
        Log = log;
        source = new(sweeps);
        Health = new(options.Database, log);
        Workload = new(Metrics, log, () => Now);
    }

    public NodeOptions Options { get; }

    public ILogger Log { get; }

    public SweepSource Sweeps => source.Value;

    public NodeMetrics Metrics { get; } = new();

    public StorageHealth Health { get; }

    public Workload Workload { get; }

    /// <summary>The live sweeps whose coordinators run here, as keys.</summary>
    public ConcurrentDictionary<string, bool> Coordinates { get; } = new();

    public Inventory Inventory { get; } = new();

    /// <summary>Seconds since the node was made.</summary>
    public double Now => Stopwatch.GetElapsedTime(created).TotalSeconds;

    /// <summary>It has handed its sweeps over, and is a member without the coordinator's role until its database is back.</summary>
    public bool IsStandingBy { get; set; }

    /// <summary>How many of its visits to the roster have been stored in this life.</summary>
    public long Visits { get; set; }

    /// <summary>In how many of those it signed.</summary>
    public long Signatures { get; set; }

    /// <summary>The addresses of the coordinators whose heartbeats reach this one.</summary>
    public IReadOnlyList<string> Hears { get; set; } = [];

    /// <summary>What keeps it from storing sweeps, if anything.</summary>
    public string? DatabaseNotice => IsStandingBy
        ? $"{Health.Fault?.Message} This node has handed its sweeps over, and coordinates again once the database answers.".TrimStart()
        : Health.Fault?.Message;

    /// <summary>Null unless the node is a worker.</summary>
    public IActorRef? Worker { get; set; }

    public bool HasStarted => system is not null;

    public ExtendedActorSystem System
    {
        get => system ?? throw new InvalidOperationException("The node has not been started.");
        set => system = value;
    }

    public Akka.Cluster.Cluster Cluster => Akka.Cluster.Cluster.Get(System);

    public Messenger Messenger => new(System);

    public string Address => Addresses.Show(System.Provider.DefaultAddress);

    /// <summary>Completes when the node has joined and can reach every coordinator.</summary>
    public Task<IActorRef> RegionStarted => region.Task;

    /// <summary>Takes an envelope to a sweep's coordinator, or to the catalog, wherever that runs.</summary>
    public IActorRef Region
    {
        get => region.Task.Result;
        set => region.SetResult(value);
    }

    /// <summary>The worker nodes that can be given tiles now.</summary>
    public List<Address> Workers
    {
        get
        {
            if (Options.IsLocal)
            {
                return [Cluster.SelfAddress];
            }

            var state = Cluster.State;
            return [.. state.Members.Except(state.Unreachable).Where(IsWorking).Select(member => member.Address)];
        }
    }

    /// <summary>Returns when what its worker has computed is stored, or plainly will not be.</summary>
    public Task HandBackLeasesAsync() => Worker is not null && (Health.Fault is null || IsStandingBy)
        ? Task.WhenAny(Worker.Ask<Leave>(Leave.Instance, HandBackLimit))
        : Task.CompletedTask;

    /// <summary>Forgets what belonged to an actor system that has stopped.</summary>
    public void EndLife()
    {
        if (RegionStarted.IsCompleted)
        {
            region = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }

        Visits = 0;
        Signatures = 0;
        Hears = [];
        Coordinates.Clear();
        Workload.Hold([]);
        Metrics.Members = 0;
        Metrics.Unreachable = 0;
    }

    private static bool IsWorking(Member member) =>
        member.HasRole(AkkaSettings.WorkerRole) && member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up;
}
