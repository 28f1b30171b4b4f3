using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Summarising;

namespace SweepCluster.Engine.Methods.Sensitivity;

/// <summary>Starts any runs of a scenario's design side by side, whether its model is random or not.</summary>
internal sealed class DesignRunner(Plan plan, DesignLayout layout, RegionPlan scenario, SimulatorPool pool)
{
    private readonly KernelCache kernels = scenario.Free.Kernels;

    /// <summary>How many runs are best started together. Any number up to <see cref="CompiledModel.MaxLanes"/> will do.</summary>
    public int BatchSize => plan.Model.IsRandom ? ParticleModel.MostBlockLanes : Deterministic.BatchSize;

    /// <summary>What stopped the first of the random runs that were last started, if anything has.</summary>
    public DrawFault? Fault => plan.Model.IsRandom ? Particles.Fault : null;

    private DeterministicRuns Deterministic =>
        field ??= new(pool, layout.Summaries, kernels, scenario.Inputs, layout.Blocks.Size * layout.RunsOfPoint);

    private Particles Particles => field ??= pool.For(layout.Summaries.ModelOf(kernels, Dependence.Axes));

    public IRuns Start(DesignRun[] runs)
    {
        var points = Array.ConvertAll(runs, run => run.Values);
        if (!plan.Model.IsRandom)
        {
            return Deterministic.Start(points);
        }

        var key = layout.Stream.Branch(-1).Branch(plan.Job.Random!.Seed).Next();
        Particles.Reset(scenario.Inputs, points[0], runs.Length, key);
        foreach (var (particle, run) in runs.Index())
        {
            Particles.Numbers[particle] = run.Number;
            for (var axis = 0; axis < run.Values.Length; axis++)
            {
                Particles.Axis(axis)[particle] = run.Values[axis];
            }
        }

        var r0 = Array.ConvertAll(points, point => layout.Summaries.R0Parameter(kernels, scenario.Inputs, point));
        return new ParticleRuns(plan.Model, layout.Summaries, Particles, r0);
    }

    /// <summary>Each run's summaries.</summary>
    public double[][] Summarise(DesignRun[] runs)
    {
        var all = Array.ConvertAll(runs, _ => new double[layout.Summaries.All.Count]);
        for (var first = 0; first < runs.Length; first += BatchSize)
        {
            var batch = runs[first..Math.Min(first + BatchSize, runs.Length)];
            var started = Start(batch);
            started.Advance(scenario.Inputs.Rows);
            for (var run = 0; run < batch.Length; run++)
            {
                started.Summarise(run, all[first + run]);
            }
        }

        return all;
    }
}
