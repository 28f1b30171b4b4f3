using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;
using static SweepCluster.Cluster.Wire.Refusal.Types;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>
/// All the decisions about one sweep, as a state machine: a message and the time go in, and events and replies come out. It reads
/// no clock and does no I/O, so the same messages always give the same decisions. This file has the requests of users,
/// <c>Coordinator.Submissions.cs</c> a sweep's beginning and end, and <c>Coordinator.Workers.cs</c> the messages of workers.
/// </summary>
internal sealed partial class Coordinator
{
    /// <summary>How often it should be given a <see cref="Tick"/> while it <see cref="NeedsTicks"/>.</summary>
    public const double TickSeconds = 0.25;

    private readonly string id;
    private readonly SweepSource source;
    private readonly LeaseTable table;
    private readonly TileScheduler scheduler;
    private Decision decision = new();
    private long listedVersion = -1;

    /// <param name="firstLease">Should differ from one start to the next, since workers may still hold the old leases.</param>
    public Coordinator(string id, SweepSource source, long firstLease)
    {
        this.id = id;
        this.source = source;
        State = new(source);
        table = new(id, State, firstLease);
        Progress = new(id, State);
        scheduler = new(State, table);
    }

    public StoredState State { get; }

    public Progress Progress { get; }

    /// <summary>The time of day, which the caller keeps up to date. It is recorded, and decides nothing.</summary>
    public long UnixMs { get; set; }

    public bool IsLive => State.Submission is not null && !State.IsOfAnotherBuild && State.Staged.Stage.IsLive();

    public bool NeedsTicks => State.IsRunning || IsUnlisted;

    private Stage ShownStage => State.IsOfAnotherBuild ? Stage.Failed : State.Staged.Stage;

    private bool IsUnlisted => (State.Submission is not null || State.IsDeleted) && listedVersion < State.Staged.Version;

    /// <summary>Call this once, when <see cref="State"/> has been given the stored events.</summary>
    public Decision Start(double now)
    {
        void Resume()
        {
            Array.ForEach(State.Upgraded(), Store);
            AnnounceStage(now);
        }

        var first = Decide(Resume, now);

        // The last coordinator may have stopped between storing a deletion and removing the rows before it.
        first.Erases = State.IsDeleted;
        return first;
    }

    /// <param name="now">Seconds on a clock that never goes back.</param>
    public Decision Handle(object message, Peer from, double now) => Decide(() => Route(message, from, now), now);

    /// <summary>Fails the sweep after <see cref="Handle"/> has thrown. Store the decision, and then start again from the journal.</summary>
    public Decision Abandon(Exception cause)
    {
        decision.Replies.Clear();
        if (State.IsRunning)
        {
            var reason = cause is OutOfMemoryException ? StorageHealth.OutOfMemory : $"The coordinator could not go on: {cause.Message}";
            Store(StageChange(Stage.Failed, reason));
        }

        return decision;
    }

    private Decision Decide(Action decide, double now)
    {
        decision = new();
        decide();
        var retries = table.Flush(decision);
        if (retries > 0)
        {
            Store(new() { Retried = retries });
        }

        FinishIfDone(now);
        return decision;
    }

    private void FinishIfDone(double now)
    {
        if (State.IsRunning && !State.HasTilesLeft)
        {
            var summary = Progress.Final();
            summary.FinishedUnixMs = UnixMs;
            Store(new() { Finished = new() { Tally = State.Tally.Save().ToWire(), Summary = summary } });
            AnnounceStage(now);
        }
    }

    private void Route(object message, Peer from, double now)
    {
        switch (message)
        {
            case Tick:
                OnTick(now);
                break;
            case Noted noted:
                listedVersion = Math.Max(listedVersion, noted.Version);
                break;
            case Ready or Report when !State.IsRunning:
                decision.Send(from, new Withdraw { Sweep = id });
                break;
            case Ready ready:
                OnReady(ready, from, now);
                break;
            case Report report:
                OnReport(report, from, now);
                break;
            case Submit submit:
                OnSubmit(submit, from, now);
                break;
            case DeleteSweep when State.Submission is not null || State.IsDeleted:
                OnDelete(from, now);
                break;
            case GetSummary or Steer or DeleteSweep or GetJob or GetTally or GetComputed or GetPreview when State.Submission is null:
                decision.Refuse(from, Cause.NotFound, $"No sweep has the id {id}.");
                break;
            case GetSummary get:
                decision.Send(from, Summarise(get.WithLeaders, now));
                break;
            case Steer steer:
                OnSteer(steer.Stage, from, now);
                break;
            case GetJob:
                decision.Send(from, new Blob { Content = State.Submission!.Job });
                break;
            case GetPreview get:
                decision.Send(from, new Blob { Content = State.PreviewOf(get.Region).ToWire() });
                break;
            case GetComputed get:
                decision.Send(from, Reuse.Offer(State, get, source));
                break;
            case GetTally when State.Outcome is { } outcome:
                decision.Send(from, new Blob { Content = outcome.Tally });
                break;
            case GetTally:
                decision.Refuse(from, Cause.Conflict, $"Sweep {id} {Describe()}, so it has no results yet.");
                break;
        }
    }

    private void OnSteer(Stage wanted, Peer from, double now)
    {
        var isAlreadyThere = wanted == State.Staged.Stage && !State.IsOfAnotherBuild;
        if (!isAlreadyThere && !(IsLive && wanted is Stage.Running or Stage.Paused or Stage.Cancelled))
        {
            var verb = wanted switch { Stage.Running => "resumed", Stage.Paused => "paused", _ => "cancelled" };
            var advice = State.Outcome is null && wanted == Stage.Running ? " To go on with it, submit it again." : "";
            decision.Refuse(from, Cause.Conflict, $"Sweep {id} {Describe()}, so it cannot be {verb}.{advice}");
            return;
        }

        if (!isAlreadyThere)
        {
            Enter(wanted, now);
        }

        decision.Send(from, Summarise(withLeaders: true, now));
    }

    private void Enter(Stage stage, double now, string failure = "")
    {
        Store(StageChange(stage, failure));
        AnnounceStage(now);
    }

    private Event StageChange(Stage stage, string failure) =>
        new() { Staged = new() { Stage = stage, Failure = failure, Version = State.Staged.Version + 1 } };

    private void Store(Event change)
    {
        State.Apply(change);
        decision.Events.Add(change);
    }

    private Summary Summarise(bool withLeaders, double now)
    {
        var summary = Progress.Summarise(withLeaders, now);
        if (State.IsRunning)
        {
            summary.Leases = table.Workers.Sum(worker => worker.Leases.Count);
            summary.Notice = Notice();

            // The first of many long tiles to end says nothing of the rate, since the others may be about to.
            if (Progress.TilesDoneInPhase < table.TilesUnderWay)
            {
                summary.ClearSecondsLeft();
            }
        }

        return summary;
    }

    private string Describe() => ShownStage switch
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
