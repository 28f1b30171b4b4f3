using Google.Protobuf;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Tests.Simulation;

/// <summary>Stands in for the actor around the real <see cref="Coordinator"/>: one write at a time, and replies after it.</summary>
internal sealed class SimulatedHost(World world, SweepSource source, OpenSweep sweep)
{
    private const int RowsASnapshot = 20;

    private readonly List<StoredBatch> journal = [];
    private readonly Queue<(object Message, Peer From)> mailbox = new();
    private Coordinator? current;
    private Decision unstored = new();
    private bool isWriting;
    private bool isBusy;
    private long starts;

    /// <summary>Every range that the journal has ever counted, and the empty ones that carried progress.</summary>
    public List<Tiles> Counted { get; } = [];

    public bool HasStoredTheEnd { get; private set; }

    public double BusySeconds { get; private set; }

    public Coordinator Recover()
    {
        var machine = new Coordinator(sweep.Id, source, firstLease: ++starts << 32);
        journal.SelectMany(StoredBatches.Unpack).ToList().ForEach(machine.State.Apply);
        return machine;
    }

    public void Start()
    {
        var machine = current = Recover();
        Commit(machine.Start(world.Now));
        Submit();
        Beat(machine);
    }

    public void Submit() =>
        Receive(new Submit { Job = ByteString.CopyFrom(sweep.Job.Span), Tuning = sweep.Options.ToWire() }, new("client"));

    public void Receive(object message, Peer from)
    {
        if (current is not null)
        {
            mailbox.Enqueue((message, from));
            Serve();
        }
    }

    /// <summary>What a user who asked now would be told.</summary>
    public Summary Status() => (Summary)current!.Handle(new GetSummary(), new("client"), world.Now).Replies.Single().Message;

    private void Beat(Coordinator machine) => Later(machine, Coordinator.TickSeconds, () => Receive(Tick.Instance, new("timer")));

    private void Serve()
    {
        if (isBusy || current is not { } machine || !mailbox.TryDequeue(out var next) || Crashes())
        {
            return;
        }

        var decision = machine.Handle(next.Message, next.From, world.Now);
        var cost = (next.Message is IMessage received ? world.Conditions.Cost(received) : 0)
            + decision.Replies.Sum(reply => world.Conditions.Cost(reply.Message) * world.Addressees(reply.To).Count());
        (isBusy, BusySeconds) = (true, BusySeconds + cost);
        Later(machine, cost, () =>
        {
            isBusy = false;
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
        unstored.Events.AddRange(decision.Events);
        unstored.Replies.AddRange(decision.Replies);
        if (isWriting)
        {
            return;
        }

        (var batch, unstored) = (unstored, new());
        if (batch.Events.Count == 0)
        {
            batch.Replies.ForEach(Send);
            return;
        }

        var snapshot = journal.Count >= RowsASnapshot && !isBusy ? StoredBatches.Pack(current!.State.Snapshot()) : null;
        isWriting = true;
        Later(current!, world.Conditions.WriteSeconds, () => Store(batch, snapshot));
    }

    /// <summary>A crash may come before the row is written, or after that and before anybody is told.</summary>
    private void Store(Decision batch, StoredBatch? snapshot)
    {
        if (Crashes())
        {
            return;
        }

        journal.Add(StoredBatches.Pack(batch.Events));
        Counted.AddRange(batch.Events.Where(change => change.Merged is not null).Select(change => change.Merged.Tiles));
        HasStoredTheEnd |= batch.Events.Exists(change => change.Finished is not null || change.Staged?.Stage == Stage.Failed);
        if (Crashes())
        {
            return;
        }

        if (snapshot is not null)
        {
            journal.Clear();
            journal.Add(snapshot);
        }

        isWriting = false;
        batch.Replies.ForEach(Send);
        Commit(new());
    }

    private bool Crashes()
    {
        if (!world.Strikes("crash", world.Conditions.Crash))
        {
            return false;
        }

        (current, unstored, isWriting, isBusy) = (null, new(), false, false);
        mailbox.Clear();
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
        if (current == machine)
        {
            action();
        }
    });
}
