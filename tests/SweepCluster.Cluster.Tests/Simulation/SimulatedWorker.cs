using Google.Protobuf;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Wire;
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
                Tell(new Ready { Address = address, Fingerprint = fingerprint, Threads = world.Conditions.Threads, Held = { held } });
                break;
            case Grant grant:
                queued.AddRange(grant.Leases.Where(lease => !held.Contains(lease.Id)));
                grant.Recalled.ToList().ForEach(Recall);
                StartQueued();
                break;
            case Withdraw:
                held.ForEach(Recall);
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
        }
    }

    private void StartQueued()
    {
        while (active.Count < world.Conditions.Threads && queued is [var lease, ..])
        {
            if (world.Strikes("worker killed", world.Conditions.WorkerFault))
            {
                queued.Clear();
                active.Clear();
                silentUntil = world.Now + (10 * world.Random.NextDouble());
                return;
            }

            var hang = world.Strikes("worker hung", world.Conditions.WorkerFault) ? 20 * world.Random.NextDouble() : 0;
            queued.RemoveAt(0);
            active.Add(new(lease, world.Now + hang, world.Conditions.TileSeconds * (0.5 + world.Random.NextDouble())));
            silentUntil = Math.Max(silentUntil, world.Random.Next(2) * (world.Now + hang));
            EndWithin(active[^1], lease.Seconds);
        }
    }

    /// <summary>A lease ends with the tile during which its time runs out.</summary>
    private void EndWithin(Running running, double seconds)
    {
        var range = running.Lease.Tiles.ToRange();
        var tiles = (long)Math.Clamp(Math.Ceiling(seconds / running.TileSeconds), 1, range.Count);
        world.After(Math.Max(0, running.Started + (tiles * running.TileSeconds) - world.Now), () =>
        {
            if (active.Remove(running))
            {
                var outcome = runner.Run(range with { End = range.First + tiles }, running.Lease.Brief.Memory, () => false);
                var work = new Work
                {
                    Tiles = outcome.Done.ToWire(),
                    Partial = outcome.Partial.ToWire(),
                    Seconds = tiles * running.TileSeconds,
                };
                Done.Add(outcome.Done);
                Computed = (Computed.Tiles + tiles, Computed.Seconds + work.Seconds);
                Tell(new Report { Results = { new Result { Lease = running.Lease.Id, Done = work } } });
                StartQueued();
            }
        });
    }

    private void Tell(IMessage message) => world.Send(() => world.Host.Receive(message, new(this)));

    private sealed record Running(Lease Lease, double Started, double TileSeconds);
}
