using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>
/// Who holds which tiles. Each tile of the current phase is done, free, or owned by exactly one lease. None of this is stored:
/// a new coordinator starts with every unfinished tile free.
/// </summary>
internal sealed class LeaseBook(string sweep, Ledger ledger, long firstLease)
{
    /// <summary>Offers that a worker may leave unanswered, and seconds that a grant may take to reach it.</summary>
    private const int Grace = 5;

    private readonly Dictionary<Peer, Holder> _holders = [];
    private readonly Dictionary<Holder, Grant> _unsent = [];
    private long _nextLease = firstLease;
    private long _lapsed;

    public TileSet Free { get; } = new();

    public IReadOnlyCollection<Holder> Holders => _holders.Values;

    public IEnumerable<HeldLease> Leases => _holders.Values.SelectMany(holder => holder.Leases);

    public int Threads { get; private set; }

    public Holder? Find(Peer peer) => _holders.GetValueOrDefault(peer);

    /// <summary>Frees every unfinished tile of the current phase, and recalls all leases.</summary>
    public void Open()
    {
        foreach (var lease in Leases)
        {
            lease.Owns = false;
            Recall(lease.Holder, lease.Id);
        }

        Free.Clear();
        Free.AddExcept(0, ledger.HasTilesLeft ? ledger.Sweep.Phases[ledger.Phase].Tiles : 0, ledger.Done);
    }

    public void Close()
    {
        _holders.Clear();
        _unsent.Clear();
        (Threads, _lapsed) = (0, 0);
    }

    /// <summary>Admits a worker, or squares the book with what it says that it holds.</summary>
    public Holder Renew(Peer peer, Ready ready, double now)
    {
        if (!_holders.TryGetValue(peer, out var holder))
        {
            _holders[peer] = holder = new(peer, ready.Address, Math.Clamp(ready.Threads, 1, Service.ClusterLimits.Threads));
            Threads += holder.Threads;
        }

        var held = ready.Held.ToHashSet();
        holder.Leases.FindAll(lease => !held.Remove(lease.Id) && now - lease.Granted > Grace).ForEach(lease => End(lease, lapsed: true));
        foreach (var unknown in held)
        {
            Recall(holder, unknown);
        }

        holder.Silence = 0;
        return holder;
    }

    /// <summary>Counts one more offer, and drops the workers that have stopped answering.</summary>
    public void CallRoll() => Holders.Where(holder => ++holder.Silence > Grace).ToList().ForEach(holder => Drop(holder, lapsed: true));

    public void Drop(Holder holder, bool lapsed)
    {
        holder.Leases.ToList().ForEach(lease => End(lease, lapsed));
        _holders.Remove(holder.Peer);
        _unsent.Remove(holder);
        Threads -= holder.Threads;
    }

    /// <summary>Leases free tiles, and returns the size of their brief.</summary>
    public int Lend(Holder holder, TileRange range, double seconds, double now)
    {
        var lease = new Lease { Id = _nextLease++, Tiles = range.ToWire(), Brief = ledger.Tally.Brief(range).ToWire(), Seconds = seconds };
        Free.Remove(range.First, range.End);
        holder.Leases.Add(new(lease.Id, range, now, holder));
        GrantFor(holder).Leases.Add(lease);
        return lease.Brief.Length;
    }

    public void End(HeldLease lease, bool lapsed)
    {
        Disown(lease, lapsed);
        lease.Holder.Leases.Remove(lease);
    }

    /// <summary>Frees what is not done of a lease's tiles.</summary>
    /// <param name="lapsed">It was lost, ran out of time or failed, and so counts as a retry.</param>
    public void Disown(HeldLease lease, bool lapsed)
    {
        if (lease.Owns && lease.Range.Phase == ledger.Phase)
        {
            Free.AddExcept(lease.Range.First, lease.Range.End, ledger.Done);
            _lapsed += lapsed ? 1 : 0;
        }

        lease.Owns = false;
    }

    public void Recall(Holder holder, long lease) => GrantFor(holder).Recalled.Add(lease);

    /// <summary>Sends each worker one grant with all that is new for it, and returns the number of leases that have lapsed.</summary>
    public long Flush(Decision decision)
    {
        foreach (var (holder, grant) in _unsent)
        {
            decision.Send(holder.Peer, grant);
        }

        _unsent.Clear();
        (var lapsed, _lapsed) = (_lapsed, 0);
        return lapsed;
    }

    private Grant GrantFor(Holder holder) => _unsent.TryGetValue(holder, out var grant) ? grant : _unsent[holder] = new() { Sweep = sweep };
}
