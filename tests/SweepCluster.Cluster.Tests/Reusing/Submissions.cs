using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Tests.Reusing;

/// <summary>Submits jobs to the coordinator's state machine, and computes their tiles with the real engine.</summary>
internal static class Submissions
{
    private static readonly SweepSource Source = SweepSource.ForEngine();

    public static Coordinator Submit(Job job, SweepOptions options, StoredState? earlier = null, Coordinator? known = null)
    {
        var sweep = OpenSweep.Of(Sweep.Create(job, options));
        var kept = earlier is null ? null : Reuse.Keep(sweep, "earlier", Reuse.Offer(earlier, sweep.Keys.Request, Source), Source);
        var coordinator = known ?? new Coordinator(sweep.Id, Source, firstLease: 0);
        var submit = new Submit { Job = sweep.Job.ToArray().ToWire(), Tuning = options.ToWire(), Kept = kept };
        coordinator.Handle(submit, new Peer("user"), now: 0);
        return coordinator;
    }

    public static Coordinator Restarted(Coordinator coordinator)
    {
        var restarted = new Coordinator("restarted", Source, firstLease: 0);
        Array.ForEach(coordinator.State.Snapshot(), restarted.State.Apply);
        return restarted;
    }

    /// <summary>Merges so many more tiles, in a random order within each phase if there is a source of one.</summary>
    public static Coordinator Compute(Coordinator coordinator, long tiles, Random? random = null)
    {
        var state = coordinator.State;
        var runner = state.IsRunning ? state.Sweep.CreateRunner(Simd.Widest) : null;
        for (; tiles > 0 && state.IsRunning && state.HasTilesLeft; tiles--)
        {
            var all = Enumerable.Range(0, (int)state.Sweep.Phases[state.Phase].Tiles);
            var open = all.Select(tile => new TileRange(state.Phase, tile, tile + 1)).Where(state.IsPending).ToList();
            var range = open[random?.Next(open.Count) ?? 0];
            var partial = runner!.Run(range, state.Tally.Brief(range), () => false).Partial;
            state.Apply(new() { Merged = new() { Tiles = range.ToWire(), Partial = partial.ToWire() } });
        }

        coordinator.Handle(Tick.Instance, new Peer("clock"), now: 0);
        return coordinator;
    }
}
