using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Coordinating;

internal sealed partial class Coordinator
{
    /// <summary>A round is the time between two offers.</summary>
    private const int TicksARound = 4;
    private const int RoundsBeforeNotice = 5;
    private const double RestSeconds = 0.5;

    private readonly TileFaults _faults = new();
    private long _ticks;
    private int _roundsAlone;
    private string _refusal = "";
    private int _refusalRoundsLeft;

    /// <summary>Tells the workers and the catalog of the stage that the sweep is in.</summary>
    private void AnnounceStage(double now)
    {
        if (_table.Workers.Count > 0 && !State.IsRunning)
        {
            _decision.Send(Peer.EveryWorker, new Withdraw { Sweep = _id });
        }

        _table.Close();
        _faults.Clear();
        if (State.IsRunning)
        {
            _roundsAlone = 0;
            _scheduler.Open();
            Progress.Restart(now);
        }

        SendOfferAndSummary(now);
    }

    private void SendOfferAndSummary(double now)
    {
        if (State.IsRunning)
        {
            _decision.Send(
                Peer.EveryWorker, new Offer { Sweep = _id, Tuning = State.Submission!.Tuning, Fingerprint = _source.Fingerprint });
        }

        if (IsUnlisted)
        {
            _decision.Send(Peer.Catalog, Progress.Summarise(withLeaders: false, now));
        }
    }

    private void OnTick(double now)
    {
        if (++_ticks % TicksARound == 0)
        {
            _table.CountOffer();
            _roundsAlone = _table.Workers.Count == 0 ? _roundsAlone + 1 : 0;
            _refusalRoundsLeft = Math.Max(0, _refusalRoundsLeft - 1);
            SendOfferAndSummary(now);
        }

        if (State.IsRunning)
        {
            _scheduler.AssignToAll(now);
        }
    }

    private void OnReady(Ready ready, Peer from, double now)
    {
        if (ready.Fingerprint == _source.Fingerprint)
        {
            _scheduler.Assign(_table.Reconcile(from, ready, now), now);
            return;
        }

        var reason = $"The worker at {ready.Address} was turned away: its build computes other numbers ({ready.Fingerprint}, " +
            $"not {_source.Fingerprint}). Run the same release, on the same kind of machine, on every node.";
        _refusal = reason;
        _refusalRoundsLeft = RoundsBeforeNotice;
        _decision.Send(from, new Withdraw { Sweep = _id, Reason = reason });
    }

    private void OnReport(Report report, Peer from, double now)
    {
        if (report.IsLast)
        {
            _decision.Send(from, new Withdraw { Sweep = _id });
        }

        // Only a worker that has shown its fingerprint is believed.
        if (_table.Find(from) is not { } worker)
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
            _table.Drop(worker, isRetry: false);
            _scheduler.AssignToAll(now);
        }
        else
        {
            _scheduler.Assign(worker, now);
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
            _table.End(lease, isRetry: fault is not null);
        }

        if (State.Phase != phase)
        {
            _scheduler.Open();
        }

        if (fault is null || lease is null || lease.Range.Phase != phase)
        {
            return null;
        }

        worker.RestsUntil = now + RestSeconds;
        return _faults.Add(phase, fault.Tile, worker, _table.Workers.Count) is { } attempts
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

        _table.Free.Remove(range.First, range.End);
        _scheduler.Sizer.NoteResult(range.Count, work.Seconds, work.Partial.Length);
        _faults.Forget(range);
        Progress.Add(range, State.Tally.Points - points, now);
        return null;
    }

    private string Notice()
    {
        if (_refusalRoundsLeft > 0)
        {
            return _refusal;
        }

        if (_roundsAlone >= RoundsBeforeNotice && _table.Workers.Count == 0)
        {
            return "No worker is there. The sweep goes on when one joins.";
        }

        return _startedOver ? "The stored progress came from a build that computes other numbers, so the sweep has started over." : "";
    }
}
