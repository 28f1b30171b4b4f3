using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>Decides who gets which tiles: it keeps every thread busy, with more queued behind, up to the last tile of a phase.</summary>
internal sealed class TileScheduler(StoredState state, LeaseTable table)
{
    /// <summary>The most leases that a thread is given ahead, when small regions make them short.</summary>
    private const int DeepestQueue = 64;

    private string? measuredPhase;
    private bool isAnyWorkerWaiting;

    public LeaseSizer Sizer { get; private set; } = new();

    /// <summary>Begins the state's current phase, or takes it up again.</summary>
    public void Open()
    {
        table.Open();
        isAnyWorkerWaiting = true;

        // Phases of the same name have tiles of the same kind, so what was measured of one holds for the next.
        var phase = state.HasTilesLeft ? state.Sweep.Phases[state.Phase].Name : null;
        if (phase != measuredPhase)
        {
            Sizer = new();
            measuredPhase = phase;
        }
    }

    /// <summary>Serves a worker that has just been heard from, and all the others if they have been waiting for tiles.</summary>
    public void Assign(KnownWorker worker, double now) =>
        Assign(isAnyWorkerWaiting && table.Free.Count > 0 ? table.Workers : [worker], now);

    /// <summary>
    /// Serves every worker. Where threads have nothing to do, they get the tiles of overdue leases too. Such a lease is not recalled
    /// until it is overtaken, since it may be suspended near the end of a long tile.
    /// </summary>
    public void AssignToAll(double now)
    {
        table.RecallOvertaken();
        Assign(table.Workers, now);
        if (table.Workers.Count > 1 && table.Workers.Any(worker => worker.HasIdleThread(now)))
        {
            var overdue = Sizer.OverdueSeconds(table.Threads);
            foreach (var lease in table.Leases.Where(lease => lease.OwnsTiles && lease.StalledSeconds(now) > overdue))
            {
                Sizer.NoteDuration(overdue);
                table.ReleaseTiles(lease, isRetry: true);
            }

            Assign(table.Workers, now);
        }
    }

    private void Assign(IReadOnlyCollection<KnownWorker> workers, double now)
    {
        if (workers.Count == table.Workers.Count)
        {
            isAnyWorkerWaiting = false;
        }

        Queue<HeldLease>? queued = null;
        foreach (var worker in workers)
        {
            while (worker.HasIdleThread(now) && (table.Free.Count > 0 || Reclaim(queued ??= QueuedLeases())))
            {
                AddLease(worker, now);
            }
        }

        // Only when every thread has a lease does anyone get more.
        foreach (var worker in workers.Where(worker => now >= worker.RestsUntil))
        {
            Prefetch(worker, now);
        }

        isAnyWorkerWaiting |= table.Free.Count == 0;
    }

    private void Prefetch(KnownWorker worker, double now)
    {
        var wanted = worker.Threads * Sizer.LeaseSeconds(table.Free.Count, table.Threads);
        var queued = worker.Leases.Sum(lease => Sizer.SecondsOf(lease.Range.Count));
        while (table.Free.Count > 0
            && (worker.Leases.Count < 2 * worker.Threads || (queued < wanted && worker.Leases.Count < DeepestQueue * worker.Threads)))
        {
            queued += Sizer.SecondsOf(AddLease(worker, now).Count);
        }
    }

    private TileRange AddLease(KnownWorker worker, double now)
    {
        var phase = state.Phase;
        var (section, free) = table.Sections.Next(worker, state.Sweep, phase);
        var seconds = Sizer.LeaseSeconds(table.Free.Count, table.Threads);
        var tiles = Sizer.TilesIn(seconds, state.Sweep.Phases[phase], state.Done.Count, table.Threads);
        var lastPossibleEnd = Math.Min(free.End, state.Sweep.RangeEnd(phase, free.First));
        var range = new TileRange(phase, free.First, Math.Min(free.First + tiles, lastPossibleEnd));

        // Tiles differ in cost ten thousandfold, so the size is only a guess, and it is the time limit that bounds a lease.
        Sizer.NoteBrief(table.AddLease(worker, range, section, 1.5 * seconds, now));
        return range;
    }

    /// <summary>The leases that are queued behind others. Those that would start last come first.</summary>
    private Queue<HeldLease> QueuedLeases() => new(table.Workers
        .SelectMany(worker => worker.Queued)
        .Where(lease => lease.OwnsTiles)
        .OrderByDescending(lease => lease.Granted));

    /// <summary>Recalls queued leases until some tile is free, and returns whether one is.</summary>
    private bool Reclaim(Queue<HeldLease> queued)
    {
        while (table.Free.Count == 0 && queued.TryDequeue(out var lease))
        {
            table.ReleaseTiles(lease, isRetry: false);
            table.Recall(lease.Worker, lease.Id);
        }

        return table.Free.Count > 0;
    }
}
