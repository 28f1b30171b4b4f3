using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>
/// Who holds which tiles. Each tile of the current phase is done, free, or owned by exactly one lease. None of this is stored:
/// a new coordinator starts with every unfinished tile free.
/// </summary>
internal sealed class LeaseTable(string sweep, StoredState state, long firstLease)
{
    /// <summary>A worker that leaves more offers than this unanswered is dropped.</summary>
    private const int MostUnansweredOffers = 5;

    /// <summary>A grant that a worker has not received after this long is taken to be lost.</summary>
    private const double DeliverySeconds = 5;

    private readonly Dictionary<Peer, KnownWorker> workers = [];
    private readonly Dictionary<KnownWorker, Grant> unsent = [];
    private long nextLease = firstLease;
    private long newRetries;

    public TileSet Free { get; } = new();

    public Sections Sections => field ??= new(Free);

    public IReadOnlyCollection<KnownWorker> Workers => workers.Values;

    public IEnumerable<HeldLease> Leases => workers.Values.SelectMany(worker => worker.Leases);

    /// <summary>About how many tiles are being computed at this moment.</summary>
    public long TilesUnderWay =>
        Leases.Where(lease => lease.IsAdvancing).Sum(lease => Math.Min(lease.Range.Count, state.Sweep.Phases[lease.Range.Phase].BatchSize));

    public int Threads { get; private set; }

    public KnownWorker? Find(Peer peer) => workers.GetValueOrDefault(peer);

    /// <summary>Frees every unfinished tile of the current phase, and recalls all leases.</summary>
    public void Open()
    {
        foreach (var lease in Leases)
        {
            lease.OwnsTiles = false;
            Recall(lease.Worker, lease.Id);
        }

        foreach (var worker in Workers)
        {
            worker.Continued.Clear();
            worker.Opened.Clear();
        }

        Sections.ReopenFrom(0);
        Free.Clear();
        Free.AddExcept(0, state.HasTilesLeft ? state.Sweep.Phases[state.Phase].Tiles : 0, state.Done);
    }

    public void Close()
    {
        workers.Clear();
        unsent.Clear();
        Threads = 0;
        newRetries = 0;
    }

    /// <summary>Admits a worker, or brings the table into line with the leases that it says it holds.</summary>
    public KnownWorker Reconcile(Peer peer, Ready ready, double now)
    {
        if (!workers.TryGetValue(peer, out var worker))
        {
            worker = new(peer, ready.Address, Math.Clamp(ready.Threads, 1, ClusterLimits.Threads));
            workers[peer] = worker;
            Threads += worker.Threads;
        }

        // One that is advancing, such as an earlier coordinator's, may be far into a long run. It ends by itself, and may still count.
        var advancing = ready.Advancing.ToHashSet();
        foreach (var unknown in ready.Held.Except(advancing).Except(worker.Leases.Select(lease => lease.Id)))
        {
            Recall(worker, unknown);
        }

        var held = ready.Held.ToHashSet();
        foreach (var lost in worker.Leases.FindAll(lease => !held.Contains(lease.Id) && now - lease.Granted > DeliverySeconds))
        {
            End(lost, isRetry: true);
        }

        foreach (var lease in worker.Leases)
        {
            lease.IsAdvancing = advancing.Contains(lease.Id);
            lease.Renewed = lease.IsAdvancing ? now : lease.Renewed;
        }

        worker.UnansweredOffers = 0;
        return worker;
    }

    /// <summary>Counts one more offer, and drops the workers that have stopped answering.</summary>
    public void CountOffer()
    {
        foreach (var worker in Workers.ToList())
        {
            worker.UnansweredOffers++;
            if (worker.UnansweredOffers > MostUnansweredOffers)
            {
                Drop(worker, isRetry: true);
            }
        }
    }

    public void Drop(KnownWorker worker, bool isRetry)
    {
        worker.Leases.ToList().ForEach(lease => End(lease, isRetry));
        workers.Remove(worker.Peer);
        unsent.Remove(worker);
        Threads -= worker.Threads;
    }

    /// <summary>Leases free tiles, and returns the size of their brief.</summary>
    public int AddLease(KnownWorker worker, TileRange range, Section section, double seconds, double now)
    {
        var brief = state.Tally.Brief(range).ToWire();
        var lease = new Lease { Id = nextLease++, Tiles = range.ToWire(), Brief = brief, Seconds = seconds, Section = section.End };
        Free.Remove(range.First, range.End);
        worker.Leases.Add(new(lease.Id, range, section, now, worker));
        GrantFor(worker).Leases.Add(lease);
        return lease.Brief.Length;
    }

    public void End(HeldLease lease, bool isRetry)
    {
        if (lease.OwnsTiles && !isRetry && lease.Range.Phase == state.Phase)
        {
            lease.Worker.Continued.Enqueue(lease.Section);
        }

        ReleaseTiles(lease, isRetry);
        lease.Worker.Leases.Remove(lease);
    }

    /// <summary>Frees what is not done of a lease's tiles.</summary>
    /// <param name="isRetry">Whether the lease was lost, ran out of time or failed.</param>
    public void ReleaseTiles(HeldLease lease, bool isRetry)
    {
        if (lease.OwnsTiles && lease.Range.Phase == state.Phase)
        {
            Free.AddExcept(lease.Range.First, lease.Range.End, state.Done);
            if (isRetry)
            {
                newRetries++;
                Sections.ReopenFrom(lease.Range.First);
            }
        }

        lease.OwnsTiles = false;
    }

    /// <summary>Recalls the leases that can no longer count as a whole, since another was quicker with one of their tiles.</summary>
    public void RecallOvertaken()
    {
        foreach (var lease in Leases.Where(lease => !state.IsPending(lease.Range)))
        {
            ReleaseTiles(lease, isRetry: false);
            Recall(lease.Worker, lease.Id);
        }
    }

    public void Recall(KnownWorker worker, long lease) => GrantFor(worker).Recalled.Add(lease);

    /// <summary>Sends each worker one grant with all that is new for it, and returns the number of retries since the last call.</summary>
    public long Flush(Decision decision)
    {
        foreach (var (worker, grant) in unsent)
        {
            decision.Send(worker.Peer, grant);
        }

        unsent.Clear();
        var retries = newRetries;
        newRetries = 0;
        return retries;
    }

    private Grant GrantFor(KnownWorker worker)
    {
        if (!unsent.TryGetValue(worker, out var grant))
        {
            grant = new() { Sweep = sweep };
            unsent[worker] = grant;
        }

        return grant;
    }
}
