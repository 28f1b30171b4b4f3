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

    /// <summary>
    /// False once its tiles have been offered again. The lease still takes up a thread, and its result counts if it arrives first.
    /// </summary>
    public bool OwnsTiles { get; set; } = true;
}
