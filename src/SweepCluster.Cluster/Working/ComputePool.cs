using System.Diagnostics;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Working;

/// <summary>
/// The threads that compute. They are not the thread pool's, where long computations would starve the heartbeats. A free thread
/// serves the sweep that has had the least time, so sweeps of one priority share a worker equally whatever their tiles cost.
/// </summary>
internal sealed class ComputePool
{
    /// <summary>While a sweep has nothing queued, it saves up a claim to at most this many seconds of each thread.</summary>
    private const double CreditSeconds = 1;

    private const int ReasonLength = 2_000;

    private readonly Dictionary<Assignment, List<LeaseTask>> queues = [];
    private readonly int threads;
    private readonly SimdWidth width;
    private readonly TileGate gate;
    private readonly Action<LeaseEnded> report;
    private double leastServed;
    private volatile bool isStopped;

    public ComputePool(int threads, SimdWidth width, TileGate gate, Action<LeaseEnded> ended)
    {
        this.threads = threads;
        this.width = width;
        this.gate = gate;
        report = ended;
        for (var index = 0; index < threads; index++)
        {
            new Thread(thread => Serve((int)thread!)) { IsBackground = true, Name = $"compute-{index}" }.Start(index);
        }
    }

    public void Add(LeaseTask task)
    {
        lock (queues)
        {
            if (!queues.TryGetValue(task.Assignment, out var queue))
            {
                queue = [];
                queues[task.Assignment] = queue;
                var credit = CreditSeconds * threads * task.Assignment.Cost;
                task.Assignment.Served = Math.Max(task.Assignment.Served, leastServed - credit);
            }

            queue.Add(task);
            Monitor.Pulse(queues);
        }
    }

    /// <summary>Ends a task at once if it is queued, and after its present tile if it is running.</summary>
    public void Recall(LeaseTask task)
    {
        task.IsRecalled = true;
        lock (queues)
        {
            if (Remove(task))
            {
                report(new(task, new() { Lease = task.Lease.Id }, 0));
            }
        }
    }

    public void Stop()
    {
        lock (queues)
        {
            isStopped = true;
            Monitor.PulseAll(queues);
        }
    }

    private void Serve(int thread)
    {
        while (ServeOne(thread))
        {
        }
    }

    // This is a method of its own, so that a waiting thread holds on to no sweep.
    private bool ServeOne(int thread)
    {
        if (Take(thread) is not { } task)
        {
            return false;
        }

        var started = Stopwatch.GetTimestamp();
        var ended = Run(task, thread);
        lock (queues)
        {
            task.Assignment.Served += Stopwatch.GetElapsedTime(started).TotalSeconds * task.Assignment.Cost;
        }

        report(ended);
        return true;
    }

    private LeaseTask? Take(int thread)
    {
        lock (queues)
        {
            while (queues.Count == 0 && !isStopped)
            {
                Monitor.Wait(queues);
            }

            if (isStopped)
            {
                return null;
            }

            var (assignment, queue) = queues.MinBy(entry => entry.Key.Served);
            var next = assignment.Choose(queue, thread);
            leastServed = Math.Max(leastServed, assignment.Served);
            Remove(next);
            return next;
        }
    }

    private bool Remove(LeaseTask task)
    {
        var wasQueued = queues.TryGetValue(task.Assignment, out var queue) && queue.Remove(task);
        if (queue is [])
        {
            queues.Remove(task.Assignment);
        }

        return wasQueued;
    }

    private LeaseEnded Run(LeaseTask task, int thread)
    {
        var lease = task.Lease;
        var sweep = task.Assignment.Sweep.Sweep;
        if (gate.Admit(lease.Tiles.ToRange(), sweep.Phases[lease.Tiles.Phase].Name, () => task.IsRecalled || isStopped) is not { } range)
        {
            return new(task, new() { Lease = lease.Id }, 0);
        }

        var runners = task.Assignment.Runners;
        var tile = task.Lease.Tiles.First;
        try
        {
            var runner = runners[thread] ??= sweep.CreateRunner(width);
            var started = Stopwatch.GetTimestamp();
            var deadline = started + (long)(lease.Seconds * Stopwatch.Frequency);
            var outcome = runner.Run(range, lease.Brief.Memory, () =>
            {
                tile++;
                return task.IsRecalled || isStopped || Stopwatch.GetTimestamp() > deadline;
            });
            var seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
            var work = new Work { Tiles = outcome.Done.ToWire(), Partial = outcome.Partial.ToWire(), Seconds = seconds };
            return new(task, new() { Lease = lease.Id, Done = work }, outcome.Points);
        }
        catch (Exception error)
        {
            // The runner may have been left half way through a tile.
            runners[thread] = null;
            var reason = error.Message[..Math.Min(error.Message.Length, ReasonLength)];
            return new(task, new() { Lease = lease.Id, Fault = new() { Tile = Math.Min(tile, lease.Tiles.End - 1), Reason = reason } }, 0);
        }
    }
}
