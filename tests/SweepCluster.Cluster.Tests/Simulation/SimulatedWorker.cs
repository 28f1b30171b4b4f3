using Google.Protobuf;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Wire;
using SweepCluster.Cluster.Working;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Tests.Simulation;

/// <summary>Speaks the worker's side of the protocol, and runs real tiles in simulated time.</summary>
internal sealed class SimulatedWorker(World world, string address, OpenSweep sweep, string fingerprint)
{
    private readonly ITileRunner runner = sweep.Sweep.CreateRunner(Simd.Widest);
    private readonly List<Lease> queued = [];
    private readonly List<Running> active = [];
    private double silentUntil;

    /// <summary>What its threads have done, repeated tiles included.</summary>
    public (long Tiles, double Seconds) Computed { get; private set; }

    /// <summary>The ranges that it has finished.</summary>
    public List<TileRange> Done { get; } = [];

    public void Receive(IMessage message)
    {
        if (world.Now < silentUntil)
        {
            return;
        }

        var held = queued.Concat(active.Select(running => running.Lease)).Select(lease => lease.Id).ToList();
        switch (message)
        {
            case Offer:
                var ready = new Ready { Address = address, Fingerprint = fingerprint, Threads = world.Conditions.Threads, Held = { held } };
                ready.Advancing.Add(active.Where(running => world.Now > running.Resumes).Select(running => running.Lease.Id));
                Tell(ready);
                break;
            case Grant grant:
                queued.AddRange(grant.Leases.Where(lease => !held.Contains(lease.Id)));
                grant.Recalled.ToList().ForEach(Recall);
                StartQueued();
                break;
            case Withdraw:
                world.Strikes("stopped in a tile", active.Count);
                queued.Clear();
                active.Clear();
                break;
        }
    }

    private void Recall(long id)
    {
        if (queued.RemoveAll(lease => lease.Id == id) > 0)
        {
            Tell(new Report { Results = { new Result { Lease = id } } });
        }
        else if (active.Find(running => running.Lease.Id == id) is { } running)
        {
            EndWithin(running, world.Now - running.Started);
            world.After(ComputePool.GraceSeconds, () => world.Strikes("stopped in a tile", End(running, work: null) ? 1 : 0));
        }
    }

    private void StartQueued()
    {
        var conditions = world.Conditions;
        while (active.Count < conditions.Threads && queued is [var lease, ..])
        {
            if (world.Strikes("worker killed", conditions.WorkerFault))
            {
                queued.Clear();
                active.Clear();
                silentUntil = world.Now + (10 * world.Random.NextDouble());
                return;
            }

            var hang = world.Strikes("worker hung", conditions.WorkerFault) ? 20 * world.Random.NextDouble() : 0;
            var running = new Running(lease, conditions.TileSeconds * (0.5 + world.Random.NextDouble()) / conditions.Parts)
            {
                Started = world.Now + hang,
                Resumes = world.Now + hang,
            };
            queued.RemoveAt(0);
            active.Add(running);
            silentUntil = Math.Max(silentUntil, world.Random.Next(2) * (world.Now + hang));
            EndWithin(running, Limit(lease));
            if (world.Strikes("preempted", conditions.Preemption))
            {
                world.After(hang + (running.PartSeconds * world.Random.NextDouble()), () => Suspend(running));
            }
        }
    }

    private double Limit(Lease lease) => world.Conditions.Parts > 1 ? Math.Max(lease.Seconds, LeaseTask.ProgressSeconds) : lease.Seconds;

    /// <summary>Another sweep has its thread for a while.</summary>
    private void Suspend(Running running)
    {
        var seconds = 30 * world.Random.NextDouble();
        running.Started += seconds;
        running.Resumes = world.Now + seconds;
        EndWithin(running, Limit(running.Lease));
    }

    /// <summary>A lease ends with the part of a tile during which its time runs out.</summary>
    private void EndWithin(Running running, double seconds)
    {
        var range = running.Lease.Tiles.ToRange();
        var parts = (long)Math.Clamp(Math.Ceiling(seconds / running.PartSeconds), 1, range.Count * world.Conditions.Parts);
        var started = running.Started;
        world.After(Math.Max(0, started + (parts * running.PartSeconds) - world.Now), () =>
        {
            if (running.Started == started && active.Contains(running))
            {
                End(running, Compute(running, parts));
            }
        });
    }

    private Work Compute(Running running, long parts)
    {
        var range = running.Lease.Tiles.ToRange();
        var tiles = ((parts - 1) / world.Conditions.Parts) + 1;
        var left = parts;
        var outcome = runner.Run(range with { End = range.First + tiles }, running.Lease.Brief.Memory, () => false, () => --left <= 0);
        var work = new Work { Tiles = outcome.Done.ToWire(), Partial = outcome.Partial.ToWire(), Seconds = parts * running.PartSeconds };
        world.Strikes("tile paused", outcome.Done.Count == 0 ? 1 : 0);
        Done.Add(outcome.Done);
        Computed = (Computed.Tiles + outcome.Done.Count, Computed.Seconds + work.Seconds);
        return work;
    }

    /// <summary>Returns false if the lease had already ended.</summary>
    private bool End(Running running, Work? work)
    {
        if (!active.Remove(running))
        {
            return false;
        }

        Tell(new Report { Results = { new Result { Lease = running.Lease.Id, Done = work } } });
        StartQueued();
        return true;
    }

    private void Tell(IMessage message) => world.Send(() => world.Host.Receive(message, new(this)));

    private sealed class Running(Lease lease, double partSeconds)
    {
        public Lease Lease => lease;

        public double PartSeconds => partSeconds;

        /// <summary>When it would have started, had it never waited.</summary>
        public double Started { get; set; }

        /// <summary>Until then it makes no headway.</summary>
        public double Resumes { get; set; }
    }
}
