using SweepCluster.Cluster.Storage;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>A worker, as one coordinator sees it.</summary>
internal sealed class KnownWorker(Peer peer, string address, int threads)
{
    public Peer Peer => peer;

    public string Address => address;

    public int Threads => threads;

    /// <summary>In the order granted, which is roughly the order in which they are started.</summary>
    public List<HeldLease> Leases { get; } = [];

    /// <summary>The sections of its leases that have ended, in which it is to go on.</summary>
    public Queue<Section> Continued { get; } = [];

    /// <summary>The sections of which it has had one lease, and is due a second.</summary>
    public Queue<Section> Opened { get; } = [];

    /// <summary>Offers are counted in place of seconds, so that a coordinator that has stalled does not blame its workers.</summary>
    public int UnansweredOffers { get; set; }

    /// <summary>After a failure it gets nothing for a moment, so that the tile goes to another worker.</summary>
    public double RestsUntil { get; set; }

    /// <summary>The leases that wait for a thread. One that has begun is never among them, since a recall would lose its work.</summary>
    public IEnumerable<HeldLease> Queued =>
        Leases.Where(lease => lease.Renewed is null).Skip(Threads - Leases.Count(lease => lease.Renewed is not null));

    public bool HasIdleThread(double now) => Leases.Count < Threads && now >= RestsUntil;
}

/// <summary>A lease that has been granted and has not ended.</summary>
internal sealed class HeldLease(long id, TileRange range, Section section, double granted, KnownWorker worker)
{
    public long Id => id;

    public TileRange Range => range;

    public Section Section => section;

    public double Granted => granted;

    public KnownWorker Worker => worker;

    /// <summary>When its worker last said that it was advancing. Null if it may not have begun.</summary>
    public double? Renewed { get; set; }

    /// <summary>Whether the worker's latest answer said so.</summary>
    public bool IsAdvancing { get; set; }

    /// <summary>
    /// False once its tiles have been offered again. The lease still takes up a thread, and its result counts if it arrives first.
    /// </summary>
    public bool OwnsTiles { get; set; } = true;

    /// <summary>For how long nothing is known to have been computed of it.</summary>
    public double StalledSeconds(double now) => IsAdvancing ? 0 : now - (Renewed ?? granted);
}
