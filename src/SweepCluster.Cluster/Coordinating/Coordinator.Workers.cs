using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Coordinating;

internal sealed partial class Coordinator
{
    private const int TicksARound = 4;
    private const int RoundsBeforeNotice = 5;
    private const double RestSeconds = 0.5;

    private readonly Faults _faults = new();
    private long _ticks;
    private int _roundsAlone;
    private (string Reason, int RoundsLeft) _turnedAway = ("", 0);

    /// <summary>Tells the workers and the catalog of the stage that the sweep is in.</summary>
    private void Announce(double now)
    {
        if (_book.Holders.Count > 0 && !Ledger.IsRunning)
        {
            _decision.Send(Peer.EveryWorker, new Withdraw { Sweep = _id });
        }

        _book.Close();
        _faults.Clear();
        if (Ledger.IsRunning)
        {
            _roundsAlone = 0;
            _dealer.Open();
            Progress.Restart(now);
        }

        Advertise(now);
    }

    private void Advertise(double now)
    {
        if (Ledger.IsRunning)
        {
            _decision.Send(
                Peer.EveryWorker, new Offer { Sweep = _id, Tuning = Ledger.Submission!.Tuning, Fingerprint = _source.Fingerprint });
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
            _book.CallRoll();
            _roundsAlone = _book.Holders.Count == 0 ? _roundsAlone + 1 : 0;
            _turnedAway.RoundsLeft = Math.Max(0, _turnedAway.RoundsLeft - 1);
            Advertise(now);
        }

        if (Ledger.IsRunning)
        {
            _dealer.DealRound(now);
        }
    }

    private void OnReady(Ready ready, Peer from, double now)
    {
        if (ready.Fingerprint == _source.Fingerprint)
        {
            _dealer.Deal(_book.Renew(from, ready, now), now);
            return;
        }

        var reason = $"The worker at {ready.Address} was turned away: its build computes other numbers ({ready.Fingerprint}, " +
            $"not {_source.Fingerprint}). Run the same release, on the same kind of machine, on every node.";
        _turnedAway = (reason, RoundsBeforeNotice);
        _decision.Send(from, new Withdraw { Sweep = _id, Reason = reason });
    }

    private void OnReport(Report report, Peer from, double now)
    {
        if (report.IsLast)
        {
            _decision.Send(from, new Withdraw { Sweep = _id });
        }

        // Only a worker that has shown its fingerprint is believed.
        if (_book.Find(from) is not { } holder)
        {
            return;
        }

        holder.Silence = 0;
        foreach (var result in report.Results)
        {
            if (Settle(result, holder, now) is { } failure)
            {
                Enter(Stage.Failed, now, failure);
                return;
            }
        }

        if (report.IsLast)
        {
            _book.Drop(holder, lapsed: false);
            _dealer.DealRound(now);
        }
        else
        {
            _dealer.Deal(holder, now);
        }
    }

    /// <summary>Ends a lease, and returns the reason if that fails the sweep.</summary>
    private string? Settle(Result result, Holder holder, double now)
    {
        var phase = Ledger.Phase;
        var fault = result.Done is { } work && Ledger.Lacks(work.Tiles.ToRange()) ? Merge(work, now) : result.Fault;
        var lease = holder.Leases.Find(lease => lease.Id == result.Lease);
        if (lease is not null)
        {
            _book.End(lease, lapsed: fault is not null);
        }

        if (Ledger.Phase != phase)
        {
            _dealer.Open();
        }

        if (fault is null || lease is null || lease.Range.Phase != phase)
        {
            return null;
        }

        holder.RestsUntil = now + RestSeconds;
        return _faults.Add(phase, fault.Tile, holder, _book.Holders.Count) is { } attempts
            ? $"Tile {fault.Tile} of the {Ledger.Sweep.Phases[phase].Name} failed {attempts} times, last on {holder.Address}: "
                + $"{fault.Reason}"
            : null;
    }

    private Fault? Merge(Work work, double now)
    {
        var (range, points) = (work.Tiles.ToRange(), Ledger.Tally.Points);
        try
        {
            Store(new() { Merged = new() { Tiles = work.Tiles, Partial = work.Partial } });
        }
        catch (InvalidDataException error)
        {
            return new() { Tile = range.First, Reason = error.Message };
        }

        _book.Free.Remove(range.First, range.End);
        _dealer.Pace.Measured(range.Count, work.Seconds, work.Partial.Length);
        _faults.Forget(range);
        Progress.Add(range, Ledger.Tally.Points - points, now);
        return null;
    }

    private string Notice() =>
        _turnedAway.RoundsLeft > 0 ? _turnedAway.Reason
        : _roundsAlone >= RoundsBeforeNotice && _book.Holders.Count == 0 ? "No worker is there. The sweep goes on when one joins."
        : _startedOver ? "The stored progress came from a build that computes other numbers, so the sweep has started over."
        : "";
}
