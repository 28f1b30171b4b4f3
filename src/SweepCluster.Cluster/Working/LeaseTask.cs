using System.Diagnostics;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Working;

internal enum TaskState
{
    Queued,
    Running,

    /// <summary>Its thread waits in the middle of a tile, and so loses nothing.</summary>
    Suspended,

    /// <summary>If its thread is still in a tile, it leaves that at its next poll.</summary>
    Ended,
}

/// <summary>A lease that a worker holds. The pool sets its state, and the thread that computes it follows that.</summary>
internal sealed class LeaseTask
{
    /// <summary>A long tile reports its progress after this much computing, which is about what a kill can lose.</summary>
    public const double ProgressSeconds = 2;

    private const int ReasonLength = 2_000;

    private readonly object changing = new();
    private readonly Interrupt interrupt;
    private readonly Stopwatch computing = new();
    private bool hasAdvanced;

    public LeaseTask(Assignment assignment, Lease lease)
    {
        Assignment = assignment;
        Lease = lease;
        interrupt = new(FollowState);
    }

    public Assignment Assignment { get; }

    public Lease Lease { get; }

    /// <summary>Null while it is queued.</summary>
    public Seat? Seat { get; set; }

    public TaskState State
    {
        get;
        set
        {
            lock (changing)
            {
                field = value;
                interrupt.IsRaised = true;
                Monitor.Pulse(changing);
            }
        }
    }

    /// <summary>Once it is recalled, when the pool will stop it. Until then it may end with what it has done.</summary>
    public double EndBy { get; set; } = double.PositiveInfinity;

    /// <summary>Once it is preempted, when the pool will suspend it. It ends after its present tile.</summary>
    public double YieldBy { get; set; } = double.PositiveInfinity;

    /// <summary>The end of a lease of which nothing was done.</summary>
    public LeaseEnded Undone => new(this, new() { Lease = Lease.Id }, 0);

    private bool IsRecalled => double.IsFinite(EndBy);

    /// <summary>Asks its thread for a sign of life, which <see cref="TakeAdvance"/> then shows.</summary>
    public void Probe() => interrupt.IsRaised = true;

    /// <summary>Whether its thread has been seen computing since the last call.</summary>
    public bool TakeAdvance() => Interlocked.Exchange(ref hasAdvanced, false);

    /// <summary>Computes on the calling thread.</summary>
    public LeaseEnded Run(SimdWidth width, TileGate gate)
    {
        var sweep = Assignment.Sweep.Sweep;
        var phase = sweep.Phases[Lease.Tiles.Phase];
        if (gate.Admit(Lease.Tiles.ToRange(), phase.Name, () => IsRecalled) is not { } range)
        {
            return Undone;
        }

        var tile = range.First;
        bool Pauses() => IsRecalled || computing.Elapsed.TotalSeconds > Math.Max(Lease.Seconds, ProgressSeconds);
        bool Stops()
        {
            tile += phase.BatchSize;
            Interrupt.Poll();
            return IsRecalled || double.IsFinite(YieldBy) || computing.Elapsed.TotalSeconds > Lease.Seconds;
        }

        try
        {
            var runner = Seat!.Runner ??= sweep.CreateRunner(width);
            computing.Start();
            var outcome = interrupt.Run(() => runner.Run(range, Lease.Brief.Memory, Stops, Pauses));
            var seconds = computing.Elapsed.TotalSeconds;
            var work = new Work { Tiles = outcome.Done.ToWire(), Partial = outcome.Partial.ToWire(), Seconds = seconds };
            return new(this, new() { Lease = Lease.Id, Done = work }, outcome.Points);
        }
        catch (Exception error)
        {
            // The runner may have been left half way through a tile. If the pool has ended the task, it ignores this fault.
            Seat!.Runner = null;
            var reason = Heap.Explain(error) ?? error.Message[..Math.Min(error.Message.Length, ReasonLength)];
            return new(this, new() { Lease = Lease.Id, Fault = new() { Tile = Math.Min(tile, range.End - 1), Reason = reason } }, 0);
        }
    }

    private void FollowState()
    {
        lock (changing)
        {
            Volatile.Write(ref hasAdvanced, true);
            computing.Stop();
            while (State == TaskState.Suspended)
            {
                Monitor.Wait(changing);
            }

            if (State == TaskState.Ended)
            {
                throw new OperationCanceledException();
            }

            computing.Start();
            interrupt.IsRaised = false;
        }
    }
}

/// <summary>A lease has ended, whether or not any of it was done.</summary>
internal sealed record LeaseEnded(LeaseTask Task, Result Result, long Points);
