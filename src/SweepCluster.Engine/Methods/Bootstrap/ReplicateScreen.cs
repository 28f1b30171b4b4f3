using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Bootstrap;

/// <summary>
/// Adds up the least loss that any bootstrap replicate could give a point: block by block, the smaller of its squares against
/// the counts and against their mirror image. The best fit has the same loss in every replicate, so a point above that never wins.
/// </summary>
internal sealed class ReplicateScreen(KernelCache kernels) : IObserver, IModelPart<ReplicateScreen>
{
    private readonly Comparison comparison = kernels.Comparisons[0];
    private readonly Memo<Dependence, CompiledModel> models = new();

    public IReadOnlyList<Series> Series => [comparison.Series.Output];

    /// <summary>The least loss, the sum over the present span, and the loss with the present block kept and turned.</summary>
    public int Slots => 4;

    public static ReplicateScreen Create(KernelCache kernels) => new(kernels);

    public static CompiledModel Compile(KernelCache kernels, Dependence lanes) => kernels.Get<ReplicateScreen>().Compile(lanes);

    public Node[] Observe(Graph graph, Node[] slots, SeriesValue[] values, Period period)
    {
        var opens = graph.Leaf(Source.OpensBlock, 0, period);
        var predicted = comparison.Predicted(graph, slots[1], values[0].Value, period);
        Node Block(Node sum, Source target) => comparison.AddIfObserved(
            graph, graph.If(opens, slots[0], sum), comparison.Term(graph, predicted, graph.Zero, target, period), period);
        var kept = Block(slots[2], Source.Count);
        var turned = Block(slots[3], Source.Mirror);
        return [graph.Smaller(kept, turned), predicted, kept, turned];
    }

    private CompiledModel Compile(Dependence lanes) =>
        models.Get(lanes, () => new(RecurrenceBuilder.Build(kernels.Bound, kernels.Timeline, this), lanes));
}
