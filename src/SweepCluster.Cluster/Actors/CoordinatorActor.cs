using Akka.Actor;
using Akka.Cluster.Sharding;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Monitoring;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Actors;

/// <summary>Gives a <see cref="Coordinator"/> a clock, a journal and a network.</summary>
internal sealed class CoordinatorActor(string id, NodeContext node) : JournalledActor($"sweep-{id}", node)
{
    /// <summary>How long an ended sweep stays in memory after the last question about it.</summary>
    private static readonly TimeSpan IdleTime = TimeSpan.FromSeconds(30);

    private readonly Coordinator coordinator = new(id, node.Sweeps, Random.Shared.NextInt64(1L << 48));
    private readonly List<Waiter> waiters = [];
    private long tilesCounted;
    private long pointsCounted;
    private bool isPassivating;
    private bool hasStarted;

    protected override void Replay(Event change) => coordinator.State.Apply(change);

    protected override Event[] Snapshot() => coordinator.State.Snapshot();

    protected override void Start()
    {
        SetReceiveTimeout(IdleTime);
        if (!Node.Options.IsLocal)
        {
            StartCoordinator();
        }
    }

    protected override void Handle(object message)
    {
        // On a local node, a sweep that an earlier run left unfinished must not start because another looks at its tiles.
        if (!hasStarted && message is GetComputed)
        {
            Commit(coordinator.Handle(message, new(Sender), Node.Now));
            return;
        }

        if (!hasStarted && message is not ReceiveTimeout)
        {
            StartCoordinator();
        }

        switch (message)
        {
            case GetSummary { PatienceSeconds: > 0 } get when coordinator.IsLive:
                var added = new Waiter(new(Sender), get);
                waiters.Add(added);
                Timers.StartSingleTimer(key: added, msg: added, TimeSpan.FromSeconds(get.PatienceSeconds));
                break;
            case Waiter waiter:
                Answer(waiter);
                break;
            case ReceiveTimeout when !coordinator.IsLive && !coordinator.NeedsTicks:
                isPassivating = true;
                Context.Parent.Tell(new Passivate(StopWhenStored.Instance));
                break;
            case ReceiveTimeout:
                break;
            default:
                Decide(() => coordinator.Handle(message, new(Sender), Node.Now));
                break;
        }
    }

    protected override void Send(Outgoing reply)
    {
        if (reply.To == Peer.EveryWorker)
        {
            Node.Workers.ForEach(address =>
                Context.ActorSelection(new RootActorPath(address) / "user" / WorkerActor.Name).Tell(reply.Message));
        }
        else if (reply.To == Peer.Catalog)
        {
            Node.Region.Tell(new ShardingEnvelope(CatalogActor.Id, reply.Message));
        }
        else
        {
            Node.Metrics.Leases.Add((reply.Message as Grant)?.Leases.Count ?? 0);
            base.Send(reply);
        }
    }

    protected override Action Storing(IReadOnlyList<Event> events)
    {
        var tiles = coordinator.Progress.TilesMerged - tilesCounted;
        var points = coordinator.Progress.PointsMerged - pointsCounted;
        tilesCounted += tiles;
        pointsCounted += points;
        return () =>
        {
            Node.Metrics.TilesStored.Add(tiles);
            Node.Metrics.PointsStored.Add(points);
            Node.Metrics.Retries.Add(events.Sum(change => change.Retried));
            foreach (var change in events)
            {
                Node.Log.Stored(id, change);
            }
        };
    }

    protected override void PostStop()
    {
        Node.Coordinates.TryRemove(id, out _);

        // A submission may have slipped in while the actor was being passivated. A message makes sharding bring it back.
        if (isPassivating && coordinator.IsLive)
        {
            Node.Region.Tell(new ShardingEnvelope(id, new GetSummary()), Context.System.DeadLetters);
        }

        base.PostStop();
    }

    private void StartCoordinator()
    {
        hasStarted = true;
        Decide(() => coordinator.Start(Node.Now));
    }

    private void Decide(Func<Decision> decide)
    {
        try
        {
            coordinator.UnixMs = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
            Commit(decide());
        }
        catch (Exception error)
        {
            Node.Log.CoordinatorFailed(error, id);
            StopAfter(coordinator.Abandon(error));
            return;
        }

        if (coordinator.NeedsTicks && !Timers.IsTimerActive(Tick.Instance))
        {
            Timers.StartSingleTimer(Tick.Instance, Tick.Instance, TimeSpan.FromSeconds(Coordinator.TickSeconds));
        }

        if (coordinator.IsLive)
        {
            Node.Coordinates.TryAdd(id, true);
        }
        else
        {
            Node.Coordinates.TryRemove(id, out _);
            waiters.ToList().ForEach(Answer);
        }
    }

    private void Answer(Waiter waiter)
    {
        if (waiters.Remove(waiter))
        {
            Timers.Cancel(waiter);
            Decide(() => coordinator.Handle(waiter.Request, waiter.Peer, Node.Now));
        }
    }

    /// <summary>A request for the status whose answer is held back until the sweep ends or its patience runs out.</summary>
    private sealed record Waiter(Peer Peer, GetSummary Request);
}
