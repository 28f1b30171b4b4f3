using Akka.Actor;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Working;

/// <summary>A sweep that a worker is taking part in.</summary>
internal sealed class Assignment(OpenSweep sweep, int threads)
{
    // No more of its tasks have begun at any time than there are threads. Guarded by the pool.
    private readonly List<Seat> freeSeats = [.. Enumerable.Range(0, threads).Select(_ => new Seat())];

    public OpenSweep Sweep => sweep;

    /// <summary>Seconds of computing that it has had, on the pool's scale, and minus infinity at first. Guarded by the pool.</summary>
    public double Served { get; set; } = double.NegativeInfinity;

    /// <summary>What a second of computing adds to <see cref="Served"/>. It halves with each step of priority.</summary>
    public double Cost => Math.Pow(2, -Priority);

    // The other properties belong to the worker's actor.
    public int Priority { get; set; }

    public IActorRef Coordinator { get; set; } = ActorRefs.Nobody;

    public Dictionary<long, LeaseTask> Held { get; } = [];

    public List<Result> Unreported { get; } = [];

    /// <summary>Seats a queued task: one whose section a free seat is in, or else one of a section that no seat is in.</summary>
    /// <param name="running">The pool's tasks, of any sweep.</param>
    public LeaseTask SeatOneOf(List<LeaseTask> queued, List<LeaseTask> running)
    {
        bool IsShared(LeaseTask task) => running.Exists(other => other.Assignment == this && other.Lease.Section == task.Lease.Section);
        Seat? OwnSeat(LeaseTask task) => freeSeats.FindLast(seat => seat.Section == task.Lease.Section);

        var next = queued.Find(task => OwnSeat(task) is not null) ?? queued.Find(task => !IsShared(task)) ?? queued[0];
        next.Seat = OwnSeat(next) ?? freeSeats[^1];
        next.Seat.Section = next.Lease.Section;
        freeSeats.Remove(next.Seat);
        return next;
    }

    public void Free(Seat seat) => freeSeats.Add(seat);
}

/// <summary>What one of a sweep's tasks leaves to the next: a runner, which knows the bounds and boxes of its section.</summary>
internal sealed class Seat
{
    public long Section { get; set; }

    /// <summary>Only the thread of the task that has the seat touches it.</summary>
    public ITileRunner? Runner { get; set; }
}
