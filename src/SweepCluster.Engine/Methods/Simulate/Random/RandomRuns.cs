using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Summarising;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>Starts random runs of a scenario, each as a particle with the slots of a <see cref="RunRecorder"/>.</summary>
/// <remarks>A run's random numbers follow from the seed and its number, so they are the same at every point of every scenario.</remarks>
internal sealed class RandomRuns(Plan plan, RunLayout layout, RegionPlan scenario, SimulatorPool pool)
{
    /// <param name="runs">Their numbers, which count from 0.</param>
    public Particles Start(long point, Piece runs)
    {
        var particles = pool.For(layout.Summaries.ModelOf(scenario.Kernels, Dependence.None));
        var key = RandomStream.Mix((ulong)plan.Job.Random!.Seed);
        particles.Reset(scenario.Inputs, scenario.Grid.ValuesOf(point), runs.Count, key, (int)runs.First);
        return particles;
    }

    /// <summary>As <see cref="Start"/>, for their curves alone.</summary>
    public IRuns ToTrace(long point, Piece runs) =>
        new ParticleRuns(plan.Model, layout.Summaries, Start(point, runs), r0: new double[runs.Count]);

    /// <summary>What stops a run, if anything does.</summary>
    public DrawFault? FaultOf(long point, int run)
    {
        var particles = Start(point, new(run, 1));
        particles.Advance(scenario.Inputs.Rows);
        return particles.Fault;
    }
}
