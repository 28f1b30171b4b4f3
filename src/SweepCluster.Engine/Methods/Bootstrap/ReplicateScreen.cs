using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Bootstrap;

/// <summary>
/// Adds up the least loss that any bootstrap replicate could give a point: block by block, the smaller of its squares against
/// the counts and against their mirror image. The best fit has the same loss in every replicate, so a point above that never wins.
/// </summary>
internal sealed class ReplicateScreen(Comparison comparison) : IObserver
{
    public IReadOnlyList<Series> Series { get; } = [comparison.Series.Output];

    /// <summary>The least loss, the sum over the present span, and the loss with the present block kept and turned.</summary>
    public int Slots => 4;

    public static CompiledModel Compile(KernelCache kernels, Dependence lanes) => kernels.Keep(
        (nameof(ReplicateScreen), lanes),
        () => new CompiledModel(
            RecurrenceBuilder.Build(kernels.Bound, kernels.Timeline, new ReplicateScreen(kernels.Comparisons[0])), lanes));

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
}
