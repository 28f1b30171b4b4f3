using Akka.Actor;
using Akka.Persistence;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Actors;

/// <summary>
/// Stores a state machine's events and then sends its replies. One write is under way at a time, and all that is decided meanwhile
/// goes into the next as a single row, so a slower database makes for larger batches and not for a longer queue.
/// </summary>
internal abstract class JournalledActor(string persistenceId, NodeContext node) : UntypedPersistentActor, IWithTimers
{
    /// <summary>Entries may seem missing only because an earlier actor was still trimming them, so they are read again.</summary>
    private static readonly TimeSpan RereadDelay = TimeSpan.FromSeconds(5);

    private readonly SnapshotPolicy policy = new();
    private readonly List<Outgoing> afterErasing = [];
    private Decision unstored = new();
    private long replayed;
    private string? damage;
    private bool isWriting;
    private bool isTrimming;
    private bool mustErase;
    private bool isStopping;

    public override string PersistenceId => persistenceId;

    public override Recovery Recovery => node.Inventory.MayHaveSnapshots ? Recovery.Default : new(SnapshotSelectionCriteria.None);

    public ITimerScheduler Timers { get; set; } = null!;

    protected NodeContext Node => node;

    protected abstract void Replay(Event change);

    protected abstract Event[] Snapshot();

    protected abstract void Handle(object message);

    protected virtual void Start()
    {
    }

    protected virtual void Send(Outgoing reply) => node.Messenger.Send((IActorRef)reply.To.Handle, reply.Message, Self);

    /// <summary>Called as a batch is written. Returns what to do once it is stored.</summary>
    protected virtual Action? Storing(IReadOnlyList<Event> events) => null;

    protected void Commit(Decision decision)
    {
        unstored.Events.AddRange(decision.Events);
        (decision.Erases ? afterErasing : unstored.Replies).AddRange(decision.Replies);
        mustErase |= decision.Erases;
        Flush();
    }

    /// <summary>Takes no more messages and no more snapshots, and stops when everything is stored.</summary>
    protected void StopAfter(Decision last)
    {
        isStopping = true;
        Commit(last);
    }

    protected sealed override void OnRecover(object message)
    {
        try
        {
            Recover(message);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            damage = node.Health.Damaged(error);
        }

        if (message is RecoveryCompleted && damage is null)
        {
            Start();
        }
        else if (message is RecoveryCompleted)
        {
            Timers.StartSingleTimer(StopWhenStored.Instance, StopWhenStored.Instance, RereadDelay);
        }
    }

    protected sealed override void OnCommand(object message)
    {
        switch (message)
        {
            case StopWhenStored:
                StopAfter(new());
                break;
            case SaveSnapshotSuccess saved:
                DeleteMessages(saved.Metadata.SequenceNr);
                break;
            case DeleteMessagesSuccess deleted:
                DeleteSnapshots(new(deleted.ToSequenceNr - 1));
                break;
            case DeleteSnapshotsSuccess or SaveSnapshotFailure or DeleteMessagesFailure or DeleteSnapshotsFailure:
                EndTrim();
                break;
            case var _ when isStopping:
                break;
            case var _ when damage is not null:
                Sender.Tell(new Refusal { Cause = Refusal.Types.Cause.Storage, Message = damage });
                break;
            case LargeMessage large:
                node.Messenger.Deliver(large, Self, Sender);
                break;
            default:
                Handle(message);
                break;
        }
    }

    // After each of these the actor stops, and sharding starts it again from what was stored.
    protected override void OnRecoveryFailure(Exception reason, object? message = null) => node.Health.Failed(reason);

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => node.Health.Failed(cause);

    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr)
    {
        node.Health.Failed(cause);
        Context.Stop(Self);
    }

    private void Recover(object message)
    {
        if (damage is not null)
        {
            return;
        }

        // A snapshot may have any number. Each row must follow the one before, and the last must be the journal's last.
        var expected = message switch
        {
            SnapshotOffer => LastSequenceNr,
            RecoveryCompleted => replayed,
            _ => replayed + 1,
        };
        if (LastSequenceNr != expected)
        {
            throw new InvalidDataException("Some of its entries are missing.");
        }

        replayed = expected;
        if (message is SnapshotOffer offer)
        {
            policy.AddSnapshot(ReplayBatch(offer.Snapshot));
        }
        else if (message is not RecoveryCompleted)
        {
            policy.AddRow(ReplayBatch(message));
        }
    }

    /// <summary>Replays the events of a row or a snapshot, and returns its size in bytes.</summary>
    private int ReplayBatch(object stored)
    {
        foreach (var change in StoredBatches.Unpack(stored))
        {
            Replay(change);
        }

        return ((StoredBatch)stored).Batch.Length;
    }

    private void Flush()
    {
        if (isWriting)
        {
            return;
        }

        var batch = unstored;
        unstored = new();
        if (batch.Events.Count > 0)
        {
            Write(batch);
            return;
        }

        batch.Replies.ForEach(Send);
        if (isStopping)
        {
            Context.Stop(Self);
        }
        else if (mustErase && !isTrimming)
        {
            mustErase = false;
            Trim(StoredBatches.Pack(Snapshot()));
        }
    }

    /// <summary>Replaces all that is stored by a snapshot of what the journal holds now.</summary>
    private void Trim(StoredBatch snapshot)
    {
        isTrimming = true;
        policy.AddSnapshot(snapshot.Batch.Length);
        node.Inventory.MayHaveSnapshots = true;
        SaveSnapshot(snapshot);
    }

    private void EndTrim()
    {
        isTrimming = false;
        if (!mustErase)
        {
            afterErasing.ForEach(Send);
            afterErasing.Clear();
        }

        Flush();
    }

    private void Write(Decision batch)
    {
        var row = StoredBatches.Pack(batch.Events);
        var whenStored = Storing(batch.Events);
        var started = node.Now;
        policy.AddRow(row.Batch.Length);

        // The state runs ahead of the journal. Only now is it exactly what the journal will hold after this row.
        var snapshot = policy.IsDue && !isTrimming && !isStopping ? StoredBatches.Pack(Snapshot()) : null;
        isWriting = true;
        PersistAsync(row, _ =>
        {
            isWriting = false;
            node.Metrics.PersistTime.Record(node.Now - started);
            node.Health.Succeeded();
            whenStored?.Invoke();
            batch.Replies.ForEach(Send);
            if (snapshot is not null)
            {
                Trim(snapshot);
            }

            Flush();
        });
    }
}

/// <summary>Asks a <see cref="JournalledActor"/> to stop once all that it has decided is stored.</summary>
internal sealed record StopWhenStored
{
    public static StopWhenStored Instance { get; } = new();
}
