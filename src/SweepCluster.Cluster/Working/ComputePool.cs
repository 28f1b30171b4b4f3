using System.Diagnostics;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Working;

/// <summary>
/// The threads that compute. They are not the thread pool's, where long computations would starve the heartbeats. A free thread
/// serves the sweep that has had the least time, so sweeps share a worker equally whatever their tiles cost.
/// </summary>
internal sealed class ComputePool
{
    /// <summary>The most seconds a thread that a sweep can save up while it has nothing queued.</summary>
    private const double Credit = 1;

    private const int ReasonLength = 2_000;

    private readonly Dictionary<Assignment, List<Chore>> _queues = [];
    private readonly int _threads;
    private readonly SimdWidth _width;
    private readonly Action<ChoreEnded> _ended;
    private double _leastServed;
    private volatile bool _isStopped;

    public ComputePool(int threads, SimdWidth width, Action<ChoreEnded> ended)
    {
        (_threads, _width, _ended) = (threads, width, ended);
        for (var index = 0; index < threads; index++)
        {
            new Thread(thread => Serve((int)thread!)) { IsBackground = true, Name = $"compute-{index}" }.Start(index);
        }
    }

    public void Add(Chore chore)
    {
        lock (_queues)
        {
            if (!_queues.TryGetValue(chore.Assignment, out var queue))
            {
                _queues[chore.Assignment] = queue = [];
                chore.Assignment.Served = Math.Max(chore.Assignment.Served, _leastServed - (Credit * _threads));
            }

            queue.Add(chore);
            Monitor.Pulse(_queues);
        }
    }

    /// <summary>Ends a chore at once if it is queued, and after its present tile if it is running.</summary>
    public void Recall(Chore chore)
    {
        chore.IsRecalled = true;
        lock (_queues)
        {
            if (Remove(chore))
            {
                _ended(new(chore, new() { Lease = chore.Lease.Id }, 0));
            }
        }
    }

    public void Stop()
    {
        lock (_queues)
        {
            _isStopped = true;
            Monitor.PulseAll(_queues);
        }
    }

    private void Serve(int thread)
    {
        while (ServeOne(thread))
        {
        }
    }

    // A method of its own, so that a waiting thread holds on to no sweep.
    private bool ServeOne(int thread)
    {
        if (Take() is not { } chore)
        {
            return false;
        }

        var started = Stopwatch.GetTimestamp();
        var ended = Run(chore, thread);
        lock (_queues)
        {
            chore.Assignment.Served += Stopwatch.GetElapsedTime(started).TotalSeconds;
        }

        _ended(ended);
        return true;
    }

    private Chore? Take()
    {
        lock (_queues)
        {
            while (_queues.Count == 0 && !_isStopped)
            {
                Monitor.Wait(_queues);
            }

            if (_isStopped)
            {
                return null;
            }

            Chore? next = null;
            foreach (var (assignment, queue) in _queues)
            {
                next = next is null || assignment.Served < next.Assignment.Served ? queue[0] : next;
            }

            _leastServed = Math.Max(_leastServed, next!.Assignment.Served);
            Remove(next);
            return next;
        }
    }

    private bool Remove(Chore chore)
    {
        var wasQueued = _queues.TryGetValue(chore.Assignment, out var queue) && queue.Remove(chore);
        if (queue is [])
        {
            _queues.Remove(chore.Assignment);
        }

        return wasQueued;
    }

    private ChoreEnded Run(Chore chore, int thread)
    {
        var (lease, runners, tile) = (chore.Lease, chore.Assignment.Runners, chore.Lease.Tiles.First);
        try
        {
            var runner = runners[thread] ??= chore.Assignment.Sweep.Sweep.CreateRunner(_width);
            var started = Stopwatch.GetTimestamp();
            var deadline = started + (long)(lease.Seconds * Stopwatch.Frequency);
            var outcome = runner.Run(lease.Tiles.ToRange(), lease.Brief.Memory, () =>
            {
                tile++;
                return chore.IsRecalled || _isStopped || Stopwatch.GetTimestamp() > deadline;
            });
            var seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
            var work = new Work { Tiles = outcome.Done.ToWire(), Partial = outcome.Partial.ToWire(), Seconds = seconds };
            return new(chore, new() { Lease = lease.Id, Done = work }, outcome.Points);
        }
        catch (Exception error)
        {
            // The runner may have been left half way through a tile.
            runners[thread] = null;
            var reason = error.Message[..Math.Min(error.Message.Length, ReasonLength)];
            return new(chore, new() { Lease = lease.Id, Fault = new() { Tile = Math.Min(tile, lease.Tiles.End - 1), Reason = reason } }, 0);
        }
    }
}
