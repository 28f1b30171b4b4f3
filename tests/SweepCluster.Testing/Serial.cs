using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Testing;

/// <summary>Runs every tile in order on the calling thread: the fault-free answer that other ways must equal.</summary>
public static class Serial
{
    public static SweepResult Run(Job job, SweepOptions? options = null)
    {
        var sweep = Sweep.Create(job, options);
        return sweep.Finish(Tally(sweep).Save());
    }

    public static ITally Tally(ISweep sweep, SimdWidth? width = null)
    {
        var (tally, runner) = (sweep.Begin(), sweep.CreateRunner(width ?? Simd.Widest));
        for (var phase = 0; phase < sweep.Phases.Count; phase++)
        {
            RunPhase(sweep, phase, tally, runner);
        }

        return tally;
    }

    public static void RunPhase(ISweep sweep, int phase, ITally tally, ITileRunner runner)
    {
        for (long tile = 0; tile < sweep.Phases[phase].Tiles;)
        {
            var range = new TileRange(phase, tile, sweep.RangeEnd(phase, tile));
            var outcome = runner.Run(range, tally.Brief(range), () => false);
            tally.Merge(outcome.Done, outcome.Partial);
            tile = outcome.Done.End;
        }
    }
}
