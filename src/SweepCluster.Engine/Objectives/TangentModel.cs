using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Objectives;

/// <summary>The kernel that gives a region's means and noises with their derivatives.</summary>
/// <param name="Smooth">The free parameters that have a gradient: those that are not listed, and appear outside comparisons.</param>
/// <param name="NoiseVaries">Whether any series' noise may change with the parameters.</param>
/// <param name="MayMissJumps">
/// Whether adaptive steps find the moment at which a state makes a rate jump. The derivatives leave out how that moment moves.
/// </param>
internal sealed record TangentModel(CompiledModel Compiled, int[] Smooth, bool NoiseVaries, bool MayMissJumps) : IModelPart<TangentModel>
{
    /// <summary>The place of <see cref="Recurrence.Tries"/> among the slots, or -1 if there is none.</summary>
    public int TriesSlot { get; private init; }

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
            kernels.Comparisons.Any(comparison => comparison.Series.Noise is not null),
            kernels.Timeline.IsAdaptive && HasStateInCondition(kernels.Bound))
        {
            TriesSlot = recurrence.Slots.ToList().FindIndex(slot => slot == recurrence.Tries),
        };
    }

    private static bool HasStateInCondition(BoundModel bound)
    {
        var graph = new Graph();
        Node[] states = [.. bound.Model.Changes.Select((_, state) => graph.Leaf(Source.Slot, state))];
        Node[] delayed = [.. bound.Model.Delays.Select((_, delay) => graph.Leaf(Source.Slot, states.Length + delay))];
        var scope = new Scope(graph, bound) { Time = graph.Leaf(Source.Clock), States = states, Delayed = delayed };
        return Node.Reach(bound.Model.Changes.Concat(bound.Model.Delays.Select(delay => delay.Flow)).Select(scope.Of))
            .Exists(node => node.Operation?.IsStepFunction() == true && node.DependsOn(Dependence.State));
    }
}
