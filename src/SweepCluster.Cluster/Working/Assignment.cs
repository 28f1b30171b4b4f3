using Akka.Actor;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Working;

/// <summary>A sweep that a worker is taking part in.</summary>
internal sealed class Assignment(OpenSweep sweep, int threads)
{
    // The section of each thread's last lease. Guarded by the pool.
    private readonly long[] sections = new long[threads];

    public OpenSweep Sweep => sweep;

    /// <summary>One for each thread, which alone touches it.</summary>
    public ITileRunner?[] Runners { get; } = new ITileRunner?[threads];

    /// <summary>Seconds of computing that it has had, on the pool's scale. Guarded by the pool.</summary>
    public double Served { get; set; }

    /// <summary>What a second of computing adds to <see cref="Served"/>. It halves with each step of priority.</summary>
    public double Cost => Math.Pow(2, -Priority);

    // The rest belongs to the worker's actor.
    public int Priority { get; set; }

    public IActorRef Coordinator { get; set; } = ActorRefs.Nobody;

    public Dictionary<long, LeaseTask> Held { get; } = [];

    public List<Result> Unreported { get; } = [];

    /// <summary>The pool's next task for a thread: one of its own section, or else of a section that no other thread is in.</summary>
    public LeaseTask Choose(List<LeaseTask> queued, int thread)
    {
        var task = queued.Find(task => task.Lease.Section == sections[thread])
            ?? queued.Find(task => !sections.Contains(task.Lease.Section))
            ?? queued[0];
        sections[thread] = task.Lease.Section;
        return task;
    }
}

/// <summary>A lease that is queued or running on a worker.</summary>
internal sealed class LeaseTask(Assignment assignment, Lease lease)
{
    private volatile bool isRecalled;

    public Assignment Assignment => assignment;

    public Lease Lease => lease;

    public bool IsRecalled
    {
        get => isRecalled;
        set => isRecalled = value;
    }
}

/// <summary>A lease has ended, whether or not any of it was done.</summary>
internal sealed record LeaseEnded(LeaseTask Task, Result Result, long Points);
