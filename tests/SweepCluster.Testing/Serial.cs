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

    public static void RunPhase(ISweep sweep, int phase, ITally tally, ITileRunner runner) => sweep.RunPhase(phase, tally, runner);
}
