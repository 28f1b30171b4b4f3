using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Planning;

/// <summary>
/// Upper estimates of the heap that a job's model takes, in bytes, from the sizes of its graphs. The bytes for each node were measured on
/// dense and sparse models of 20,000 to 100,000 nodes, with every kind of step and method.
/// </summary>
/// <param name="Plan">The graphs, and the loss as it is arranged for the grid.</param>
/// <param name="Kernels">The other kernels that tiles compile, which all threads share.</param>
/// <param name="Thread">One thread's simulators.</param>
/// <param name="Traces">The kernels that trace curves for the result.</param>
/// <param name="Tracing">Their simulators, for each region that is being concluded.</param>
internal readonly record struct ModelMemory(long Plan, long Kernels, long Thread, long Traces, long Tracing, int Regions)
{
    private const int GraphBytesANode = 160;
    private const int LossBytesANode = 420;
    private const int KernelBytesANode = 360;
    private const int TraceBytesANode = 850;
    private const int ProjectionBytesANode = 1_050;
    private const int FrameBytesANode = 20;
    private const int LaneArrayBytes = CompiledModel.LaneStride * sizeof(double);

    /// <summary>A thread keeps the simulators of about so many models.</summary>
    private const int ModelsAThread = 8;

    /// <summary>The curves and the checks of a run, some of which record every state, in units of the loss's simulator.</summary>
    private const int SimulatorsOfResult = 6;

    public long OnOneThread => Plan + Kernels + Thread + ToConclude(threads: 1);

    public static ModelMemory Of(Job job, IReadOnlyList<RegionPlan> regions)
    {
        var models = regions.GroupBy(region => region.Free.Kernels).ToList();
        var graphs = regions.Select(region => region.Kernels).Union(models.Select(alike => alike.Key));
        var nodes = models.Sum(alike => NodesOf(alike.Key));
        var simulators = models.Select(alike => SimulatorBytes(alike.Key, alike.Max(region => region.Steps))).OrderDescending().ToList();
        var kernels = KernelsBesideLoss(job);
        return new(
            Plan: (GraphBytesANode * graphs.Sum(NodesOf)) + (LossBytesANode * nodes),
            Kernels: KernelBytesANode * kernels * nodes,
            Thread: (1 + kernels) * simulators.Take(ModelsAThread).Sum(),
            Traces: (TraceBytesANode + (ProjectionBytesANode * job.Projections.Count)) * nodes,
            Tracing: (SimulatorsOfResult + job.Projections.Count) * simulators.FirstOrDefault(),
            regions.Count);
    }

    /// <summary>What it takes to work out the result from a finished tally.</summary>
    public long ToConclude(int threads) => Traces + (Math.Min(threads, Regions) * Tracing);

    private static long NodesOf(KernelCache kernels) => kernels.Source.Graph.NextId;

    /// <summary>In units of the loss's size. A kernel with derivatives counts twice, and so does the screen of a bootstrap.</summary>
    private static int KernelsBesideLoss(Job job) =>
        job.Simulation is not null ? 1 : 2 + (job.Posterior is null ? 0 : 1) + (job.Bootstrap is null ? 0 : 2);

    /// <summary>Each slot is a lane array in the trunk and in a branch. Derivatives add about half to the hoisted lane arrays.</summary>
    private static long SimulatorBytes(KernelCache kernels, long steps)
    {
        var hoisted = Node.Reach(kernels.Source.Updates, keeps: node => !node.DependsOn(Dependence.State));
        var tables = hoisted.Count(node => node.DependsOn(Dependence.Time) && !node.DependsOn(Dependence.Axes));
        var laneArrays = Node.Reach(hoisted.Where(NeedsLaneArray), keeps: node => node.DependsOn(Dependence.Axes)).Count;
        return (LaneArrayBytes * ((2L * kernels.Source.Slots.Count) + (3L * laneArrays / 2)))
            + (FrameBytesANode * NodesOf(kernels))
            + (sizeof(double) * tables * steps);
    }

    private static bool NeedsLaneArray(Node hoisted) => hoisted.DependsOn(Dependence.Axes)
        && !hoisted.DependsOn(Dependence.Time)
        && hoisted.Operation is not (Operation.Add or Operation.Subtract or Operation.Multiply or Operation.Divide or Operation.Negate);
}
