using System.Diagnostics;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Working;

/// <summary>
/// Decides which of a worker's tasks run, as many at a time as it has threads. It serves the sweep that has had the least time, and
/// suspends the tasks of one that has had too much. So sweeps of one priority share a worker equally whatever their tiles cost.
/// </summary>
internal sealed class ComputePool : IDisposable
{
    /// <summary>How long a recalled task has to end with a result, before it is stopped without one.</summary>
    public const double GraceSeconds = 0.5;

    /// <summary>While a sweep has nothing waiting, it saves up a claim to at most this many seconds of each thread.</summary>
    private const double CreditSeconds = 1;

    /// <summary>A waiting sweep preempts another once it is owed this many seconds of each thread.</summary>
    private const double PreemptionSeconds = 0.25;

    /// <summary>How long a preempted task has to finish its tile, before it is suspended in it.</summary>
    private const double YieldSeconds = 0.08;

    private static readonly TimeSpan TickTime = TimeSpan.FromSeconds(0.1);

    private readonly Lock deciding = new();
    private readonly List<LeaseTask> running = [];

    // The queued and suspended tasks of each sweep that has some.
    private readonly Dictionary<Assignment, List<LeaseTask>> waiting = [];
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly int size;
    private readonly Action<LeaseEnded> report;
    private readonly Action<double> noteBusy;
    private readonly ComputeThreads threads;
    private readonly Timer ticker;

    // Up to which the running tasks have been charged.
    private double now;

    // Where the sweeps that compete for threads stand, on the scale of Assignment.Served.
    private double virtualTime;

    /// <param name="report">Is told once of the end of each task.</param>
    /// <param name="noteBusy">Is told of the seconds that threads spend on tasks, as they pass.</param>
    public ComputePool(int size, SimdWidth width, TileGate gate, Action<LeaseEnded> report, Action<double> noteBusy)
    {
        this.size = size;
        this.report = report;
        this.noteBusy = noteBusy;
        threads = new(size, task => task.Run(width, gate), ended => Decide(() => End(ended, ended.Task.Seat)));
        ticker = new(_ => Decide(Tick), null, TickTime, TickTime);
    }

    private IEnumerable<LeaseTask> All => running.Concat(waiting.Values.SelectMany(tasks => tasks));

    public void Add(LeaseTask task) => Decide(() =>
    {
        var assignment = task.Assignment;
        if (!waiting.ContainsKey(assignment))
        {
            // A new sweep is owed just enough to begin at once.
            var mostOwed = double.IsFinite(assignment.Served) ? CreditSeconds : PreemptionSeconds;
            assignment.Served = Math.Max(assignment.Served, virtualTime - (mostOwed * size * assignment.Cost));
        }

        WaitingOf(assignment).Add(task);
    });

    /// <summary>Ends tasks within a second. Those that have begun give what they have done, if they can end in that time.</summary>
    public void Recall(IEnumerable<LeaseTask> tasks) => Decide(() =>
    {
        foreach (var task in tasks)
        {
            task.EndBy = Math.Min(task.EndBy, now + GraceSeconds);
            if (task.State == TaskState.Queued)
            {
                Stop(task);
            }
        }
    });

    /// <summary>Ends tasks at once, with nothing done.</summary>
    public void Abandon(IEnumerable<LeaseTask> tasks) => Decide(() => tasks.ToList().ForEach(Stop));

    public void Dispose()
    {
        ticker.Dispose();
        Abandon(All);
        threads.Close();
    }

    private void Decide(Action change)
    {
        lock (deciding)
        {
            Charge();
            change();
            Schedule();
            Preempt();
            Schedule();
        }
    }

    private void Charge()
    {
        var seconds = clock.Elapsed.TotalSeconds - now;
        now += seconds;
        if (running.Count > 0)
        {
            running.ForEach(task => task.Assignment.Served += seconds * task.Assignment.Cost);
            virtualTime = waiting.Keys.Select(one => one.Served).Append(running.Max(task => task.Assignment.Served)).Min();
            noteBusy(seconds * running.Count);
        }
    }

    private void Tick()
    {
        running.ForEach(task => task.Probe());
        All.Where(task => now > task.EndBy).ToList().ForEach(Stop);
    }

    private void Schedule()
    {
        while (running.Count < size && waiting.Keys.MinBy(one => one.Served) is { } next)
        {
            var suspended = waiting[next].Find(task => task.State == TaskState.Suspended);
            var task = suspended ?? next.SeatOneOf(waiting[next], running);
            TakeOut(task);
            running.Add(task);
            task.State = TaskState.Running;
            if (suspended is null)
            {
                threads.Start(task);
            }
        }
    }

    /// <summary>Asks the tasks of sweeps that have had too much time to end after their tile, and suspends those that do not.</summary>
    private void Preempt()
    {
        if (waiting.Keys.MinBy(one => one.Served) is not { } next)
        {
            return;
        }

        foreach (var task in running.FindAll(task => task.Assignment.Served > next.Served + (PreemptionSeconds * size * next.Cost)))
        {
            task.YieldBy = Math.Min(task.YieldBy, now + YieldSeconds);
            if (now > task.YieldBy)
            {
                TakeOut(task);
                WaitingOf(task.Assignment).Add(task);
                task.State = TaskState.Suspended;
            }
        }
    }

    // Nothing waits for its thread, which may be compiling a kernel. That thread keeps the seat, and the sweep gets a new one.
    private void Stop(LeaseTask task)
    {
        task.EndBy = now;
        End(task.Undone, task.Seat is null ? null : new());
    }

    private void End(LeaseEnded ended, Seat? freed)
    {
        var task = ended.Task;
        if (task.State == TaskState.Ended)
        {
            return;
        }

        TakeOut(task);
        task.State = TaskState.Ended;
        if (freed is not null)
        {
            task.Assignment.Free(freed);
        }

        report(ended);
    }

    private List<LeaseTask> WaitingOf(Assignment assignment)
    {
        waiting.TryAdd(assignment, []);
        return waiting[assignment];
    }

    private void TakeOut(LeaseTask task)
    {
        if (!running.Remove(task) && waiting[task.Assignment].Remove(task) && waiting[task.Assignment] is [])
        {
            waiting.Remove(task.Assignment);
        }
    }
}
