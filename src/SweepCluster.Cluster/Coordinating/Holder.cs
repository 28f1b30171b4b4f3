using SweepCluster.Cluster.Storage;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>A worker, as one coordinator sees it.</summary>
internal sealed class Holder(Peer peer, string address, int threads)
{
    public Peer Peer => peer;

    public string Address => address;

    public int Threads => threads;

    /// <summary>In the order granted, which is the order in which they are started.</summary>
    public List<HeldLease> Leases { get; } = [];

    /// <summary>Offers since it was last heard from. Counting these, not seconds, keeps a stalled coordinator from blaming it.</summary>
    public int Silence { get; set; }

    /// <summary>After a failure it gets nothing for a moment, so that the tile goes to another worker.</summary>
    public double RestsUntil { get; set; }

    public bool HasIdleThread(double now) => Leases.Count < Threads && now >= RestsUntil;
}

internal sealed class HeldLease(long id, TileRange range, double granted, Holder holder)
{
    public long Id => id;

    public TileRange Range => range;

    public double Granted => granted;

    public Holder Holder => holder;

    /// <summary>False once its tiles have been offered again. It still takes up a thread, and its result counts if it is first.</summary>
    public bool Owns { get; set; } = true;
}
