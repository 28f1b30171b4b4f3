using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>Decides who gets which tiles: it keeps every thread busy, with more queued behind, up to the last tile of a phase.</summary>
internal sealed class Dealer(Ledger ledger, LeaseBook book)
{
    /// <summary>The most leases that a thread is given ahead, when small regions make them short.</summary>
    private const int DeepestQueue = 64;

    private string? _phase;
    private bool _someoneWaits;

    public Pace Pace { get; private set; } = new();

    /// <summary>Begins the ledger's current phase, or takes it up again.</summary>
    public void Open()
    {
        book.Open();
        var phase = ledger.HasTilesLeft ? ledger.Sweep.Phases[ledger.Phase].Name : null;
        (Pace, _phase, _someoneWaits) = (phase == _phase ? Pace : new(), phase, true);
    }

    /// <summary>Serves a worker that has just been heard from, and all the others if they have been waiting for tiles.</summary>
    public void Deal(Holder holder, double now) => Deal(_someoneWaits && book.Free.Count > 0 ? book.Holders : [holder], now);

    /// <summary>Serves every worker. Where threads have nothing to do, they get the tiles of overdue leases too.</summary>
    public void DealRound(double now)
    {
        Deal(book.Holders, now);
        if (book.Holders.Count > 1 && book.Holders.Any(holder => holder.HasIdleThread(now)))
        {
            var patience = Pace.Patience(book.Threads);
            foreach (var lease in book.Leases.Where(lease => lease.Owns && now - lease.Granted > patience))
            {
                Pace.Waited(patience);
                book.Disown(lease, lapsed: true);
                book.Recall(lease.Holder, lease.Id);
            }

            Deal(book.Holders, now);
        }
    }

    private void Deal(IReadOnlyCollection<Holder> holders, double now)
    {
        _someoneWaits &= holders.Count < book.Holders.Count;
        Queue<HeldLease>? waiting = null;
        foreach (var holder in holders)
        {
            while (holder.HasIdleThread(now) && (book.Free.Count > 0 || Reclaim(waiting ??= Waiting())))
            {
                Lend(holder, now);
            }
        }

        // Only when every thread has a lease does anyone get more.
        foreach (var holder in holders.Where(holder => now >= holder.RestsUntil))
        {
            Prefetch(holder, now);
        }

        _someoneWaits |= book.Free.Count == 0;
    }

    private void Prefetch(Holder holder, double now)
    {
        var wanted = holder.Threads * Pace.LeaseSeconds(book.Free.Count, book.Threads);
        var queued = holder.Leases.Sum(lease => Pace.SecondsOf(lease.Range.Count));
        while (book.Free.Count > 0
            && (holder.Leases.Count < 2 * holder.Threads || (queued < wanted && holder.Leases.Count < DeepestQueue * holder.Threads)))
        {
            queued += Pace.SecondsOf(Lend(holder, now).Count);
        }
    }

    private TileRange Lend(Holder holder, double now)
    {
        var (phase, free) = (ledger.Phase, book.Free.Runs[0]);
        var seconds = Pace.LeaseSeconds(book.Free.Count, book.Threads);
        var evenShare = ((ledger.Sweep.Phases[phase].Tiles - 1) / book.Threads) + 1;
        var end = Math.Min(
            free.First + Math.Min(Pace.TilesIn(seconds), evenShare), Math.Min(free.End, ledger.Sweep.RangeEnd(phase, free.First)));
        var range = new TileRange(phase, free.First, end);

        // Tiles differ in cost ten thousandfold, so the size is only a guess, and it is the time limit that bounds a lease.
        Pace.Briefed(book.Lend(holder, range, 1.5 * seconds, now));
        return range;
    }

    /// <summary>Leases that are queued behind others, those that would start last first.</summary>
    private Queue<HeldLease> Waiting() => new(book.Holders
        .SelectMany(holder => holder.Leases.Skip(holder.Threads))
        .Where(lease => lease.Owns)
        .OrderByDescending(lease => lease.Granted));

    private bool Reclaim(Queue<HeldLease> waiting)
    {
        while (book.Free.Count == 0 && waiting.TryDequeue(out var lease))
        {
            book.Disown(lease, lapsed: false);
            book.Recall(lease.Holder, lease.Id);
        }

        return book.Free.Count > 0;
    }
}
