using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;
using static SweepCluster.Cluster.Wire.Refusal.Types;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>
/// All the decisions about one sweep, as a state machine: a message and the time go in, and events and replies come out. It reads
/// no clock and does no I/O, so the same messages always give the same decisions. This part serves users; the other, workers.
/// </summary>
internal sealed partial class Coordinator
{
    /// <summary>How often it should be given a <see cref="Tick"/> while it <see cref="NeedsTicks"/>.</summary>
    public const double TickSeconds = 0.25;

    private readonly string _id;
    private readonly SweepSource _source;
    private readonly LeaseBook _book;
    private readonly Dealer _dealer;
    private Decision _decision = new();
    private long _listedVersion = -1;
    private bool _startedOver;

    /// <param name="firstLease">Should differ from one start to the next, since workers may still hold the old leases.</param>
    public Coordinator(string id, SweepSource source, long firstLease)
    {
        (_id, _source, Ledger) = (id, source, new(source));
        (_book, Progress) = (new(id, Ledger, firstLease), new(id, Ledger));
        _dealer = new(Ledger, _book);
    }

    public Ledger Ledger { get; }

    public Progress Progress { get; }

    public bool IsLive => Ledger.Submission is not null && !Ledger.IsForeign && Ledger.Staged.Stage.IsLive();

    public bool NeedsTicks => Ledger.IsRunning || IsUnlisted;

    private bool IsUnlisted => Ledger.Submission is not null && _listedVersion < Ledger.Staged.Version;

    /// <summary>Call this once, when the ledger has been given the stored events.</summary>
    public Decision Start(double now) => Decide(() => Announce(now), now);

    /// <param name="now">Seconds on a clock that never goes back.</param>
    public Decision Handle(object message, Peer from, double now) => Decide(() => Route(message, from, now), now);

    /// <summary>Fails the sweep after <see cref="Handle"/> has thrown. Store the decision, and then start again from the journal.</summary>
    public Decision Abandon(Exception cause)
    {
        _decision.Replies.Clear();
        if (Ledger.IsRunning)
        {
            Store(Staging(Stage.Failed, $"The coordinator could not go on: {cause.Message}"));
        }

        return _decision;
    }

    private Decision Decide(Action decide, double now)
    {
        _decision = new();
        decide();
        if (_book.Flush(_decision) is > 0 and var lapsed)
        {
            Store(new() { Retried = lapsed });
        }

        if (Ledger.IsRunning && !Ledger.HasTilesLeft)
        {
            Store(new() { Finished = new() { Tally = Ledger.Tally.Save().ToWire(), Summary = Progress.Final() } });
            Announce(now);
        }

        return _decision;
    }

    private void Route(object message, Peer from, double now)
    {
        switch (message)
        {
            case Tick:
                OnTick(now);
                break;
            case Noted noted:
                _listedVersion = Math.Max(_listedVersion, noted.Version);
                break;
            case Ready or Report when !Ledger.IsRunning:
                _decision.Send(from, new Withdraw { Sweep = _id });
                break;
            case Ready ready:
                OnReady(ready, from, now);
                break;
            case Report report:
                OnReport(report, from, now);
                break;
            case Submit submit:
                OnSubmit(submit, now);
                _decision.Send(from, Summarise(withLeaders: true, now));
                break;
            case GetSummary or Steer or GetJob or GetTally when Ledger.Submission is null:
                _decision.Refuse(from, Cause.NotFound, $"No sweep has the id {_id}.");
                break;
            case GetSummary get:
                _decision.Send(from, Summarise(get.WithLeaders, now));
                break;
            case Steer steer:
                OnSteer(steer.Stage, from, now);
                break;
            case GetJob:
                _decision.Send(from, new Blob { Content = Ledger.Submission!.Job });
                break;
            case GetTally when Ledger.Outcome is { } outcome:
                _decision.Send(from, new Blob { Content = outcome.Tally });
                break;
            case GetTally:
                _decision.Refuse(from, Cause.Conflict, $"Sweep {_id} {Describe()}, so it has no results yet.");
                break;
        }
    }

    private void OnSubmit(Submit submit, double now)
    {
        if (Ledger.Submission is null || Ledger.IsForeign)
        {
            var sweep = _source.Open(submit.Job.Memory, submit.Tuning.ToOptions());
            _startedOver = Ledger.IsForeign;
            var submitted = new Submitted
            {
                Job = submit.Job,
                Tuning = submit.Tuning,
                UnixMs = submit.UnixMs,
                Version = Ledger.Staged.Version + 1,
            };
            (submitted.Fingerprint, submitted.Model, submitted.Regions) = (_source.Fingerprint, sweep.Model, sweep.Regions);
            Store(new() { Submitted = submitted });
            Announce(now);
            GC.KeepAlive(sweep);
        }
        else if (Ledger.Staged.Stage is Stage.Cancelled or Stage.Failed)
        {
            Enter(Stage.Running, now);
        }
    }

    private void OnSteer(Stage wanted, Peer from, double now)
    {
        var isThere = wanted == Ledger.Staged.Stage && !Ledger.IsForeign;
        if (!isThere && !(IsLive && wanted is Stage.Running or Stage.Paused or Stage.Cancelled))
        {
            var verb = wanted switch { Stage.Running => "resumed", Stage.Paused => "paused", _ => "cancelled" };
            var advice = Ledger.Outcome is null && wanted == Stage.Running ? " To go on with it, submit it again." : "";
            _decision.Refuse(from, Cause.Conflict, $"Sweep {_id} {Describe()}, so it cannot be {verb}.{advice}");
            return;
        }

        if (!isThere)
        {
            Enter(wanted, now);
        }

        _decision.Send(from, Summarise(withLeaders: true, now));
    }

    private void Enter(Stage stage, double now, string failure = "")
    {
        Store(Staging(stage, failure));
        Announce(now);
    }

    private Event Staging(Stage stage, string failure) =>
        new() { Staged = new() { Stage = stage, Failure = failure, Version = Ledger.Staged.Version + 1 } };

    private void Store(Event change)
    {
        Ledger.Apply(change);
        _decision.Events.Add(change);
    }

    private Summary Summarise(bool withLeaders, double now)
    {
        var summary = Progress.Summarise(withLeaders, now);
        if (Ledger.IsRunning)
        {
            (summary.Leases, summary.Notice) = (_book.Holders.Sum(holder => holder.Leases.Count), Notice());
        }

        return summary;
    }

    private string Describe() => (Ledger.IsForeign ? Stage.Failed : Ledger.Staged.Stage) switch
    {
        Stage.Running => "is still running",
        Stage.Paused => "is paused",
        Stage.Finished => "has finished",
        Stage.Cancelled => "was cancelled",
        _ => "has failed",
    };
}

/// <summary>Tells a <see cref="Coordinator"/> that time has passed.</summary>
internal sealed record Tick
{
    public static Tick Instance { get; } = new();
}
