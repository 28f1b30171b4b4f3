using Akka.Actor;
using Akka.Persistence;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Storage;

/// <summary>
/// Stores a state machine's events and then sends its replies. One write is under way at a time, and all that is decided meanwhile
/// goes into the next as a single row, so a slower database makes for larger batches and not for a longer queue.
/// </summary>
internal abstract class JournalledActor(string persistenceId, NodeContext node) : UntypedPersistentActor, IWithTimers
{
    /// <summary>Damage may be only a race with the trimming of an earlier incarnation, so the journal is read again after this.</summary>
    private static readonly TimeSpan SecondLook = TimeSpan.FromSeconds(5);

    private readonly SnapshotPolicy _policy = new();
    private Decision _unstored = new();
    private long _replayed;
    private string? _damage;
    private bool _isWriting;
    private bool _isTrimming;
    private bool _isRetiring;

    public override string PersistenceId => persistenceId;

    public ITimerScheduler Timers { get; set; } = null!;

    protected NodeContext Node => node;

    protected abstract void Replay(Event change);

    protected abstract Event[] Snapshot();

    protected abstract void Handle(object message);

    protected virtual void Start()
    {
    }

    protected virtual void Send(Reply reply) => node.Post.Send((IActorRef)reply.To.Handle, reply.Message, Self);

    /// <summary>Called as a batch is written. Returns what to do once it is stored.</summary>
    protected virtual Action? Storing(IReadOnlyList<Event> events) => null;

    protected void Commit(Decision decision)
    {
        _unstored.Events.AddRange(decision.Events);
        _unstored.Replies.AddRange(decision.Replies);
        Flush();
    }

    /// <summary>Takes no more messages and no more snapshots, and stops when everything is stored.</summary>
    protected void RetireAfter(Decision last)
    {
        _isRetiring = true;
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
            _damage = node.Health.Damaged(error);
        }

        if (message is RecoveryCompleted && _damage is null)
        {
            Start();
        }
        else if (message is RecoveryCompleted)
        {
            Timers.StartSingleTimer(Retire.Instance, Retire.Instance, SecondLook);
        }
    }

    protected sealed override void OnCommand(object message)
    {
        switch (message)
        {
            case Retire:
                RetireAfter(new());
                break;
            case SaveSnapshotSuccess saved:
                DeleteMessages(saved.Metadata.SequenceNr);
                break;
            case DeleteMessagesSuccess deleted:
                DeleteSnapshots(new(deleted.ToSequenceNr - 1));
                break;
            case DeleteSnapshotsSuccess or SaveSnapshotFailure or DeleteMessagesFailure or DeleteSnapshotsFailure:
                _isTrimming = false;
                break;
            case var _ when _isRetiring:
                break;
            case var _ when _damage is not null:
                Sender.Tell(new Refusal { Cause = Refusal.Types.Cause.Storage, Message = _damage });
                break;
            case Parcel parcel:
                node.Post.Deliver(parcel, Self, Sender);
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
        if (_damage is not null)
        {
            return;
        }

        var expected = message switch { SnapshotOffer => LastSequenceNr, RecoveryCompleted => _replayed, _ => _replayed + 1 };
        _replayed = LastSequenceNr == expected ? expected : throw new InvalidDataException("Some of its entries are missing.");
        if (message is not RecoveryCompleted)
        {
            var stored = (message as SnapshotOffer)?.Snapshot ?? message;
            Seal.Open(stored).ToList().ForEach(Replay);
            Action<int> count = message is SnapshotOffer ? _policy.AddSnapshot : _policy.AddRow;
            count(((Sealed)stored).Batch.Length);
        }
    }

    private void Flush()
    {
        if (_isWriting)
        {
            return;
        }

        (var batch, _unstored) = (_unstored, new());
        if (batch.Events.Count > 0)
        {
            Write(batch);
            return;
        }

        batch.Replies.ForEach(Send);
        if (_isRetiring)
        {
            Context.Stop(Self);
        }
    }

    private void Write(Decision batch)
    {
        var (row, whenStored, started) = (Seal.Close(batch.Events), Storing(batch.Events), node.Now);
        _policy.AddRow(row.Batch.Length);

        // The state runs ahead of the journal. Only now is it exactly what the journal will hold after this row.
        var snapshot = _policy.IsDue && !_isTrimming && !_isRetiring ? Seal.Close(Snapshot()) : null;
        _isWriting = true;
        PersistAsync(row, _ =>
        {
            _isWriting = false;
            node.Metrics.PersistTime.Record(node.Now - started);
            node.Health.Succeeded();
            whenStored?.Invoke();
            batch.Replies.ForEach(Send);
            if (snapshot is not null)
            {
                _isTrimming = true;
                _policy.AddSnapshot(snapshot.Batch.Length);
                SaveSnapshot(snapshot);
            }

            Flush();
        });
    }
}

/// <summary>Asks a <see cref="JournalledActor"/> to stop once all that it has decided is stored.</summary>
internal sealed record Retire
{
    public static Retire Instance { get; } = new();
}
