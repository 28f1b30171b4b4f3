using Akka.Actor;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Wire;
using SweepCluster.Cluster.Working;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Cluster.Actors;

/// <summary>Answers the offers of coordinators, feeds their leases to the compute threads and reports back. It stores nothing.</summary>
internal sealed class WorkerActor(NodeContext node) : UntypedActor, IWithTimers, IDisposable
{
    public const string Name = "worker";

    /// <summary>How long a sweep is kept after its last offer: well beyond a failover.</summary>
    private static readonly TimeSpan KeepTime = TimeSpan.FromSeconds(60);

    private readonly Dictionary<string, Assignment> assignments = [];
    private readonly HashSet<string> fetching = [];
    private ComputePool pool = null!;
    private IActorRef? leaveRequester;

    public ITimerScheduler Timers { get; set; } = null!;

    public void Dispose() => pool.Dispose();

    protected override void PreStart()
    {
        var self = Self;
        void TellSelf(LeaseEnded ended) => self.Tell(ended, ActorRefs.NoSender);
        pool = new(node.Options.Threads, node.Options.Width, new(node.Options.GateFile), TellSelf, node.Workload.AddBusy);
    }

    protected override void PostStop() => Dispose();

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case LargeMessage large:
                node.Messenger.Deliver(large, Self, Sender);
                break;
            case Offer offer when leaveRequester is null:
                OnOffer(offer);
                break;
            case Fetched fetched:
                OnFetched(fetched);
                break;
            case Grant grant when leaveRequester is null && assignments.TryGetValue(grant.Sweep, out var assignment):
                OnGrant(grant, assignment);
                break;
            case LeaseEnded ended:
                OnEnded(ended);
                break;
            case ReportDue due:
                Report(due.Assignment);
                break;
            case Withdraw withdraw:
                node.Workload.Notify(withdraw.Reason);
                Forget(withdraw.Sweep);
                break;
            case Leave:
                OnLeave();
                break;
        }

        node.Workload.Hold(assignments.Values);
        if (assignments.Count == 0)
        {
            leaveRequester?.Tell(Leave.Instance);
        }
    }

    private void OnOffer(Offer offer)
    {
        var ready = new Ready { Address = node.Address, Fingerprint = node.Sweeps.Fingerprint };
        var options = offer.Tuning.ToOptions();
        if (offer.Fingerprint != ready.Fingerprint)
        {
            Forget(offer.Sweep);
            Sender.Tell(ready);
            return;
        }

        if (!assignments.TryGetValue(offer.Sweep, out var assignment) || assignment.Sweep.Options != options)
        {
            Forget(offer.Sweep);
            if (WhyNoRoom(offer) is { } reason)
            {
                node.Workload.Notify(reason);
                return;
            }

            if (node.Sweeps.Find(offer.Sweep, options) is not { } sweep)
            {
                Fetch(offer, Sender);
                return;
            }

            assignment = new(sweep, node.Options.Threads);
            assignments[offer.Sweep] = assignment;
        }

        assignment.Coordinator = Sender;
        assignment.Priority = offer.Priority;
        ready.Threads = node.Options.Threads;
        ready.Held.Add(assignment.Held.Keys.Concat(assignment.Unreported.Select(result => result.Lease)));
        ready.Advancing.Add(assignment.Held.Values.Where(task => task.TakeAdvance()).Select(task => task.Lease.Id));
        node.Messenger.Send(Sender, ready, Self);
        Timers.StartSingleTimer(offer.Sweep, new Withdraw { Sweep = offer.Sweep }, KeepTime);
    }

    private string? WhyNoRoom(Offer offer)
    {
        var threads = node.Options.Threads;
        var needed = new MemoryNeed(offer.PlanBytes, 0, offer.ThreadBytes).OfWorker(threads);
        var free = node.Options.Room - assignments.Values.Sum(assignment => assignment.Sweep.Need.OfWorker(threads));
        return needed <= free
            ? null
            : $"This worker leaves sweep {offer.Sweep} to others: it would need about {MemoryNeed.Show(needed)} of memory, and has " +
                $"{MemoryNeed.Show(Math.Max(0, free))} free. Give it more, or fewer --threads.";
    }

    private void Fetch(Offer offer, IActorRef coordinator)
    {
        if (fetching.Add(offer.Sweep))
        {
            _ = Task.Run(() => FetchAsync(offer, coordinator)).PipeTo(
                Self, coordinator, sweep => new Fetched(offer, sweep, null), error => new Fetched(offer, null, error));
        }
    }

    private async Task<OpenSweep?> FetchAsync(Offer offer, IActorRef coordinator) =>
        await node.Messenger.AskAsync(coordinator, new GetJob(), TimeSpan.FromSeconds(10), CancellationToken.None) is Blob job
            ? node.Sweeps.Open(job.Content.Memory, offer.Tuning.ToOptions())
            : null;

    private void OnFetched(Fetched fetched)
    {
        // After a failure the next offer tries again.
        fetching.Remove(fetched.Offer.Sweep);
        if (fetched.Sweep is { } sweep && leaveRequester is null)
        {
            assignments.TryAdd(fetched.Offer.Sweep, new(sweep, node.Options.Threads));
            OnOffer(fetched.Offer);
        }
        else if (fetched.Error?.GetBaseException() is not (null or AskTimeoutException) and var error)
        {
            node.Workload.Notify($"This worker cannot read sweep {fetched.Offer.Sweep}: {Heap.Explain(error) ?? error.Message}");
        }
    }

    private void OnGrant(Grant grant, Assignment assignment)
    {
        foreach (var lease in grant.Leases.Where(lease => Sender.Equals(assignment.Coordinator) && !assignment.Held.ContainsKey(lease.Id)))
        {
            var task = new LeaseTask(assignment, lease);
            assignment.Held[lease.Id] = task;
            pool.Add(task);
        }

        pool.Recall(grant.Recalled.Where(assignment.Held.ContainsKey).Select(id => assignment.Held[id]));
    }

    private void OnEnded(LeaseEnded ended)
    {
        var assignment = ended.Task.Assignment;
        node.Workload.Add(ended.Result.Done?.Tiles.ToRange().Count ?? 0, ended.Points);
        assignment.Held.Remove(ended.Result.Lease);
        assignment.Unreported.Add(ended.Result);
        if (assignment.Unreported.Count == 1)
        {
            // This goes behind the results that are already in the mailbox, so that one report carries them all.
            Self.Tell(new ReportDue(assignment));
        }
    }

    private void Report(Assignment assignment)
    {
        if (assignments.GetValueOrDefault(assignment.Sweep.Id) == assignment)
        {
            var isLast = leaveRequester is not null && assignment.Held.Count == 0;
            node.Messenger.Send(assignment.Coordinator, new Report { Results = { assignment.Unreported }, IsLast = isLast }, Self);
        }

        assignment.Unreported.Clear();
    }

    private void OnLeave()
    {
        leaveRequester = Sender;
        foreach (var assignment in assignments.Values)
        {
            pool.Recall(assignment.Held.Values);
            Report(assignment);
        }
    }

    private void Forget(string sweep)
    {
        if (assignments.Remove(sweep, out var assignment))
        {
            pool.Abandon(assignment.Held.Values);
            Timers.Cancel(sweep);
        }
    }

    private sealed record ReportDue(Assignment Assignment);

    private sealed record Fetched(Offer Offer, OpenSweep? Sweep, Exception? Error);
}

/// <summary>Asks a worker to hand back its leases. It answers with the same once what it has computed is stored.</summary>
internal sealed record Leave
{
    public static Leave Instance { get; } = new();
}
