using Google.Protobuf;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Tests.Simulation;

/// <summary>Stands in for the actor around the real <see cref="Coordinator"/>: one write at a time, and replies after it.</summary>
internal sealed class SimulatedHost(World world, SweepSource source, OpenSweep sweep)
{
    private const int RowsASnapshot = 20;

    private readonly List<StoredBatch> _journal = [];
    private readonly Queue<(object Message, Peer From)> _mailbox = new();
    private Coordinator? _machine;
    private Decision _unstored = new();
    private bool _isWriting;
    private bool _isBusy;
    private long _starts;

    /// <summary>Every range that the journal has ever counted.</summary>
    public List<Tiles> Counted { get; } = [];

    public bool HasStoredTheEnd { get; private set; }

    public double BusySeconds { get; private set; }

    public Coordinator Recover()
    {
        var machine = new Coordinator(sweep.Id, source, firstLease: ++_starts << 32);
        _journal.SelectMany(StoredBatches.Unpack).ToList().ForEach(machine.State.Apply);
        return machine;
    }

    public void Start()
    {
        var machine = _machine = Recover();
        Commit(machine.Start(world.Now));
        Receive(new Submit { Job = ByteString.CopyFrom(sweep.Job.Span), Tuning = sweep.Options.ToWire() }, new("client"));
        Beat(machine);
    }

    public void Receive(object message, Peer from)
    {
        if (_machine is not null)
        {
            _mailbox.Enqueue((message, from));
            Serve();
        }
    }

    private void Beat(Coordinator machine) => Later(machine, Coordinator.TickSeconds, () => Receive(Tick.Instance, new("timer")));

    private void Serve()
    {
        if (_isBusy || _machine is not { } machine || !_mailbox.TryDequeue(out var next) || Crashes())
        {
            return;
        }

        var decision = machine.Handle(next.Message, next.From, world.Now);
        var cost = (next.Message is IMessage received ? world.Conditions.Cost(received) : 0)
            + decision.Replies.Sum(reply => world.Conditions.Cost(reply.Message) * world.Addressees(reply.To).Count());
        (_isBusy, BusySeconds) = (true, BusySeconds + cost);
        Later(machine, cost, () =>
        {
            _isBusy = false;
            Commit(decision);
            Serve();
        });
        if (next.Message is Tick)
        {
            Beat(machine);
        }
    }

    private void Commit(Decision decision)
    {
        _unstored.Events.AddRange(decision.Events);
        _unstored.Replies.AddRange(decision.Replies);
        if (_isWriting)
        {
            return;
        }

        (var batch, _unstored) = (_unstored, new());
        if (batch.Events.Count == 0)
        {
            batch.Replies.ForEach(Send);
            return;
        }

        var snapshot = _journal.Count >= RowsASnapshot && !_isBusy ? StoredBatches.Pack(_machine!.State.Snapshot()) : null;
        _isWriting = true;
        Later(_machine!, world.Conditions.WriteSeconds, () => Store(batch, snapshot));
    }

    /// <summary>A crash may come before the row is written, or after that and before anybody is told.</summary>
    private void Store(Decision batch, StoredBatch? snapshot)
    {
        if (Crashes())
        {
            return;
        }

        _journal.Add(StoredBatches.Pack(batch.Events));
        Counted.AddRange(batch.Events.Where(change => change.Merged is not null).Select(change => change.Merged.Tiles));
        HasStoredTheEnd |= batch.Events.Exists(change => change.Finished is not null || change.Staged?.Stage == Stage.Failed);
        if (Crashes())
        {
            return;
        }

        if (snapshot is not null)
        {
            _journal.Clear();
            _journal.Add(snapshot);
        }

        _isWriting = false;
        batch.Replies.ForEach(Send);
        Commit(new());
    }

    private bool Crashes()
    {
        if (!world.Strikes("crash", world.Conditions.Crash))
        {
            return false;
        }

        (_machine, _unstored, _isWriting, _isBusy) = (null, new(), false, false);
        _mailbox.Clear();
        world.After(3 * world.Random.NextDouble(), Start);
        return true;
    }

    private void Send(Outgoing reply)
    {
        foreach (var worker in world.Addressees(reply.To))
        {
            world.Send(() => worker.Receive(reply.Message));
        }
    }

    /// <summary>What one coordinator has put off dies with it.</summary>
    private void Later(Coordinator machine, double seconds, Action action) => world.After(seconds, () =>
    {
        if (_machine == machine)
        {
            action();
        }
    });
}
