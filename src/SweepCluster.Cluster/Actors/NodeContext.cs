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

/// <summary>What the parts of one node share.</summary>
internal sealed class NodeContext
{
    private readonly long created = Stopwatch.GetTimestamp();
    private readonly TaskCompletionSource<IActorRef> region = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lazy<SweepSource> source;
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
    public Task RegionStarted => region.Task;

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

    private static bool IsWorking(Member member) =>
        member.HasRole(AkkaSettings.WorkerRole) && member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up;
}
