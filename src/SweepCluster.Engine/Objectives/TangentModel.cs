using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Objectives;

/// <summary>The kernel that gives a region's means and noises with their derivatives.</summary>
/// <param name="Smooth">The free parameters that have a gradient: those that are not listed, and appear outside comparisons.</param>
/// <param name="NoiseVaries">Whether any series' noise may change with the parameters.</param>
internal sealed record TangentModel(CompiledModel Compiled, int[] Smooth, bool NoiseVaries) : IModelPart<TangentModel>
{
    public static TangentModel Of(RegionPlan region) => Of(region.Free);

    public static TangentModel Of(ParameterSpace space)
    {
        var model = space.Kernels.Get<TangentModel>();
        return model with { Smooth = Array.FindAll(model.Smooth, axis => space.Parameters[axis].Listed is null) };
    }

    public static TangentModel Create(KernelCache kernels)
    {
        var axes = kernels.Bound.Axes;
        var plain = RecurrenceBuilder.Build(kernels.Bound, kernels.Timeline, new PredictionRecorder(kernels.Comparisons));
        var recurrence = Differentiator.WithTangents(plain, axes);
        var used = Node.AxesOf(recurrence.Initial.Concat(recurrence.Updates));
        return new(
            new(recurrence, Dependence.Axes),
            [.. Enumerable.Range(0, axes).Where(axis => used.Contains(axes + axis))],
            kernels.Comparisons.Any(comparison => comparison.Series.Noise is not null));
    }
}
