using SweepCluster.Engine.Formulas;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Compiler;

/// <summary>What a simulation does with its outputs at each row. It keeps its own slots, which start at 0.</summary>
internal interface IObserver
{
    /// <summary>The series that it reads. They have one delay.</summary>
    IReadOnlyList<Series> Series { get; }

    /// <summary>The first slot is the loss, which must never fall: pruning relies on that.</summary>
    int Slots { get; }

    /// <summary>How many slots, from the first, the caller reads.</summary>
    int Results => 1;

    Node[] Observe(Graph graph, Node[] slots, Node[] values, Period period);
}

/// <summary>Keeps the latest value of each series, from slot 1 on.</summary>
internal sealed class Recorder(IReadOnlyList<Series> series) : IObserver
{
    public IReadOnlyList<Series> Series => series;

    public int Slots => 1 + series.Count;

    public int Results => Slots;

    public Node[] Observe(Graph graph, Node[] slots, Node[] values, Period period) => [slots[0], .. values];
}

/// <summary>How a region's counts lie on its days. The plainer they are, the less a kernel has to do.</summary>
internal enum Coverage
{
    EveryDay,
    Gaps,
    Spans,
}

/// <summary>Compares one series with a region's counts.</summary>
internal sealed record Comparison(Series Fitted, Coverage Coverage)
{
    /// <summary>The model's sum over the span so far, given that sum on the day before.</summary>
    public Node Predicted(Graph graph, Node before, Node value, Period period) => Coverage == Coverage.Spans
        ? graph.Add(graph.If(graph.Leaf(Source.Continues, 0, period), before, graph.Zero), value)
        : value;

    public Node AddIfCounted(Graph graph, Node sum, Node term, Period period) => Coverage == Coverage.EveryDay
        ? graph.Add(sum, term)
        : graph.If(graph.Leaf(Source.Weight, 0, period), graph.Add(sum, term), sum);

    /// <summary>A total over n days counts as n days that each miss by an nth of its residual.</summary>
    public Node Square(Graph graph, Node predicted, Source target, Period period)
    {
        var residual = graph.Subtract(predicted, graph.Leaf(target, 0, period));
        var square = graph.Multiply(residual, residual);
        return Coverage == Coverage.Spans ? graph.Multiply(graph.Leaf(Source.Weight, 0, period), square) : square;
    }
}

/// <summary>Adds up a loss in its raw form, which <see cref="Fitting.LossScale"/> turns into the reported one.</summary>
internal sealed class LossObserver(Comparison comparison, LossKind loss) : IObserver
{
    private static readonly Formula Dispersion = new([new Term.Name(FitOptions.Dispersion, 0)], new(JobPart.Fit));

    public IReadOnlyList<Series> Series { get; } = loss == LossKind.NegativeBinomial
        ? [comparison.Fitted, new(FitOptions.Dispersion, Dispersion)]
        : [comparison.Fitted];

    public int Slots => 2;

    public Node[] Observe(Graph graph, Node[] slots, Node[] values, Period period)
    {
        var predicted = comparison.Predicted(graph, slots[1], values[0], period);
        var term = loss == LossKind.Rms
            ? comparison.Square(graph, predicted, Source.Count, period)
            : Surprise(graph, predicted, graph.Leaf(Source.Count, 0, period), values[^1]);
        return [comparison.AddIfCounted(graph, slots[0], term, period), predicted];
    }

    /// <summary>Minus the log of a count's probability. Poisson's leaves out the part that even a perfect fit has.</summary>
    private Node Surprise(Graph graph, Node mean, Node count, Node k)
    {
        Node Log(Node x) => graph.Apply(Operation.Log, x);
        Node LogGamma(Node x) => graph.Apply(Operation.LogGamma, x);
        Node CountTimesLog(Node x) => graph.If(count, graph.Multiply(count, Log(x)), graph.Zero);

        var (hoisted, growing) = loss == LossKind.Poisson
            ? (graph.Subtract(CountTimesLog(count), count), mean)
            : (graph.Subtract(
                    graph.Add(LogGamma(k), LogGamma(graph.Add(count, graph.One))),
                    graph.Add(LogGamma(graph.Add(count, k)), graph.Multiply(k, Log(k)))),
                graph.Multiply(graph.Add(count, k), Log(graph.Add(mean, k))));
        var term = graph.Subtract(graph.Add(hoisted, growing), CountTimesLog(mean));

        // Rounding must not make the loss fall, and a negative mean has no likelihood.
        var floored = graph.If(graph.Apply(Operation.Less, term, graph.Zero), graph.Zero, term);
        return graph.If(graph.Apply(Operation.Less, mean, graph.Zero), graph.Constant(double.NaN), floored);
    }
}

/// <summary>
/// Adds up the least loss that any bootstrap replicate could give a point: block by block, the smaller of its squares against
/// the counts and against their mirror image. The best fit has the same loss in every replicate, so a point above that never wins.
/// </summary>
internal sealed class ReplicateScreen(Comparison comparison) : IObserver
{
    public IReadOnlyList<Series> Series { get; } = [comparison.Fitted];

    public int Slots => 4;

    public Node[] Observe(Graph graph, Node[] slots, Node[] values, Period period)
    {
        var opens = graph.Leaf(Source.OpensBlock, 0, period);
        var predicted = comparison.Predicted(graph, slots[1], values[0], period);
        Node Block(Node sum, Source target) => comparison.AddIfCounted(
            graph, graph.If(opens, slots[0], sum), comparison.Square(graph, predicted, target, period), period);

        var (kept, turned) = (Block(slots[2], Source.Count), Block(slots[3], Source.Mirror));
        return [graph.If(graph.Apply(Operation.Less, kept, turned), kept, turned), predicted, kept, turned];
    }
}
