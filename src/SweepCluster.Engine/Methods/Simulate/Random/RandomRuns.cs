using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Summarising;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>Starts random runs of a scenario, each as a particle with the slots of a <see cref="RunRecorder"/>.</summary>
/// <remarks>
/// A run's random numbers follow from the seed and its place in its ensemble. So they are the same in every scenario and at every point
/// of the grid, but each row of a table has its own.
/// </remarks>
internal sealed class RandomRuns(Plan plan, RunLayout layout, RegionPlan scenario, SimulatorPool pool)
{
    /// <param name="ids">Of one ensemble.</param>
    public Particles Start(long[] ids)
    {
        var grid = scenario.Grid;
        var particles = pool.For(layout.Summaries.ModelOf(scenario.Kernels, layout.Rows > 1 ? Dependence.Axes : Dependence.None));
        var key = RandomStream.Mix((ulong)plan.Job.Random!.Seed);
        particles.Reset(scenario.Inputs, ValuesOf(ids[0]), ids.Length, key);
        for (var run = 0; run < ids.Length; run++)
        {
            particles.Numbers[run] = (int)(ids[run] % layout.RunsOfEnsemble);
            for (var axis = grid.FirstColumn; axis < grid.Axes.Count; axis++)
            {
                particles.Axis(axis)[run] = grid.ValueOf(ids[run] / layout.RunsOfPoint, axis);
            }
        }

        return particles;
    }

    /// <summary>As <see cref="Start"/>, for their curves alone.</summary>
    public IRuns ToTrace(long[] ids) => new ParticleRuns(plan.Model, layout.Summaries, Start(ids), r0: new double[ids.Length]);

    /// <summary>Each run's <see cref="Summaries.R0Parameter"/>.</summary>
    public double[] R0Of(long[] ids)
    {
        double Of(long id) => layout.Summaries.R0Parameter(scenario.Kernels, scenario.Inputs, ValuesOf(id));
        return layout.Rows > 1 ? Array.ConvertAll(ids, Of) : [.. Enumerable.Repeat(Of(ids[0]), ids.Length)];
    }

    /// <summary>What stops a run, if anything does.</summary>
    public DrawFault? FaultOf(long id)
    {
        var particles = Start([id]);
        particles.Advance(scenario.Inputs.Rows);
        return particles.Fault;
    }

    private double[] ValuesOf(long id) => scenario.Grid.ValuesOf(id / layout.RunsOfPoint);
}
