using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Coordinating;

internal sealed partial class Coordinator
{
    /// <summary>A round is the time between two offers.</summary>
    private const int TicksARound = 4;
    private const int RoundsBeforeNotice = 5;
    private const double RestSeconds = 0.5;

    private readonly TileFaults faults = new();
    private long ticks;
    private int roundsAlone;
    private string refusal = "";
    private int refusalRoundsLeft;

    /// <summary>Tells the workers and the catalog of the stage that the sweep is in.</summary>
    private void AnnounceStage(double now)
    {
        if (table.Workers.Count > 0 && !State.IsRunning)
        {
            decision.Send(Peer.EveryWorker, new Withdraw { Sweep = id });
        }

        table.Close();
        faults.Clear();
        if (State.IsRunning)
        {
            roundsAlone = 0;
            scheduler.Open();
            Progress.Restart(now);
        }

        SendOfferAndSummary(now);
    }

    private void SendOfferAndSummary(double now)
    {
        if (State.IsRunning)
        {
            var offer = new Offer
            {
                Sweep = id,
                Tuning = State.Submission!.Tuning,
                Fingerprint = source.Fingerprint,
                Priority = State.Submission.Label?.Priority ?? 0,
                PlanBytes = State.Need.OfWorker(threads: 0),
                ThreadBytes = State.Need.Thread,
            };
            decision.Send(Peer.EveryWorker, offer);
        }

        if (IsUnlisted)
        {
            decision.Send(Peer.Catalog, Progress.Summarise(withLeaders: false, now));
        }
    }

    private void OnTick(double now)
    {
        if (++ticks % TicksARound == 0)
        {
            table.CountOffer();
            roundsAlone = table.Workers.Count == 0 ? roundsAlone + 1 : 0;
            refusalRoundsLeft = Math.Max(0, refusalRoundsLeft - 1);
            SendOfferAndSummary(now);
        }

        if (State.IsRunning)
        {
            scheduler.AssignToAll(now);
        }
    }

    private void OnReady(Ready ready, Peer from, double now)
    {
        if (ready.Fingerprint == source.Fingerprint)
        {
            scheduler.Assign(table.Reconcile(from, ready, now), now);
            return;
        }

        var reason = $"The worker at {ready.Address} was turned away: its build computes other numbers ({ready.Fingerprint}, " +
            $"not {source.Fingerprint}). Run the same release, on the same kind of machine, on every node.";
        refusal = reason;
        refusalRoundsLeft = RoundsBeforeNotice;
        decision.Send(from, new Withdraw { Sweep = id, Reason = reason });
    }

    private void OnReport(Report report, Peer from, double now)
    {
        if (report.IsLast)
        {
            decision.Send(from, new Withdraw { Sweep = id });
        }

        // Only a worker that has shown its fingerprint is believed.
        if (table.Find(from) is not { } worker)
        {
            return;
        }

        worker.UnansweredOffers = 0;
        foreach (var result in report.Results)
        {
            if (EndLease(result, worker, now) is { } failure)
            {
                Enter(Stage.Failed, now, failure);
                return;
            }
        }

        if (report.IsLast)
        {
            table.Drop(worker, isRetry: false);
            scheduler.AssignToAll(now);
        }
        else
        {
            scheduler.Assign(worker, now);
        }
    }

    /// <summary>Ends a lease, and returns the reason if that fails the sweep.</summary>
    private string? EndLease(Result result, KnownWorker worker, double now)
    {
        var phase = State.Phase;
        var fault = result.Done is { } work && State.IsPending(work.Tiles.ToRange()) ? Merge(work, now) : result.Fault;
        var lease = worker.Leases.Find(lease => lease.Id == result.Lease);
        if (lease is not null)
        {
            table.End(lease, isRetry: fault is not null);
        }

        if (State.Phase != phase)
        {
            scheduler.Open();
        }

        if (fault is null || lease is null || lease.Range.Phase != phase)
        {
            return null;
        }

        worker.RestsUntil = now + RestSeconds;
        return faults.Add(phase, fault.Tile, worker, table.Workers.Count) is { } attempts
            ? $"Tile {fault.Tile} of the {State.Sweep.Phases[phase].Name} failed {attempts} times, last on {worker.Address}: "
                + $"{fault.Reason}"
            : null;
    }

    private Fault? Merge(Work work, double now)
    {
        var range = work.Tiles.ToRange();
        var points = State.Tally.Points;
        try
        {
            Store(new() { Merged = new() { Tiles = work.Tiles, Partial = work.Partial } });
        }
        catch (InvalidDataException error)
        {
            return new() { Tile = range.First, Reason = error.Message };
        }

        scheduler.Sizer.NoteResult(range.Count, work.Seconds, work.Partial.Length);
        if (range.Count > 0)
        {
            table.Free.Remove(range.First, range.End);
            faults.Forget(range);
            Progress.Add(range, State.Tally.Points - points, now);
        }

        return null;
    }

    private string Notice()
    {
        if (refusalRoundsLeft > 0)
        {
            return refusal;
        }

        if (roundsAlone >= RoundsBeforeNotice && table.Workers.Count == 0)
        {
            return "No worker is there. The sweep goes on when one joins. If one is running, `sweep nodes` says why it takes no part.";
        }

        return State.Notice;
    }
}
