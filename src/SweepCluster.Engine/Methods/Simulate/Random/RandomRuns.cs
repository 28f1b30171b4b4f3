using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>Starts random runs of a scenario, each as a particle with the slots of a <see cref="RunRecorder"/>.</summary>
/// <remarks>A run's random numbers follow from the seed and its number, so they are the same at every point of every scenario.</remarks>
internal sealed class RandomRuns(Plan plan, RunLayout layout, RegionPlan scenario, SimulatorPool pool)
{
    /// <param name="runs">Their numbers, which count from 0.</param>
    public Particles Start(long point, Piece runs)
    {
        var particles = pool.For(layout.Summaries.ModelOf(scenario));
        var key = RandomStream.Mix((ulong)plan.Job.Random!.Seed);
        particles.Reset(scenario.Inputs, scenario.Grid.ValuesOf(point), runs.Count, key, (int)runs.First);
        return particles;
    }

    /// <summary>The curves of some runs, by run and then series. Those of a run that fails are NaN from there on.</summary>
    public double[][][] Trace(long point, Piece runs)
    {
        var particles = Start(point, runs);
        var rows = scenario.Inputs.Rows + 1;
        double[][][] curves = [.. Enumerable.Range(0, runs.Count).Select(_ => plan.Model.Series.Select(_ => new double[rows]).ToArray())];
        for (var row = 0; row < rows; row++)
        {
            particles.Advance(row);
            for (var run = 0; run < runs.Count; run++)
            {
                var isSound = particles.Slot(0)[run] == 0;
                for (var series = 0; series < curves[run].Length; series++)
                {
                    curves[run][series][row] = isSound ? particles.Slot(1 + series)[run] : double.NaN;
                }
            }
        }

        return curves;
    }

    /// <summary>What stops a run, if anything does.</summary>
    public DrawFault? FaultOf(long point, int run)
    {
        var particles = Start(point, new(run, 1));
        particles.Advance(scenario.Inputs.Rows);
        return particles.Fault;
    }
}
