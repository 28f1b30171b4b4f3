using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Losses;

/// <summary>One of a job's series, with its formulas read.</summary>
/// <param name="Noise">Its standard deviation, dispersion or chance. Null where the loss has none, or each observation has its own.</param>
/// <param name="IsNoiseFixed">Whether that formula has one value for the whole simulation.</param>
internal sealed record FittedSeries(string Name, Series Output, Loss Loss, Formula? Noise = null, bool IsNoiseFixed = false)
{
    /// <summary>Whether its loss can only grow from row to row.</summary>
    public bool NeverFalls => Loss is not (NormalLoss or LogNormalLoss) || IsNoiseFixed;

    /// <summary>The curve that its observations lie around: the output, or the share of it that a chance gives.</summary>
    public Series Expected { get => field ?? Output; init; }

    /// <summary>Whether it has counts, trials or a dispersion that may be beyond <see cref="CountLoss.MostExpanded"/>.</summary>
    public bool IsLarge { get; init; }
}

/// <summary>Compares one channel of observations with the model, as nodes.</summary>
internal sealed record Comparison(FittedSeries Series, int Channel, Coverage Coverage)
{
    /// <summary>The model's sum over the span so far, given that sum on the row before.</summary>
    public Node Predicted(Graph graph, Node before, Node value, Period period) => Coverage == Coverage.Spans
        ? graph.Add(graph.If(graph.Leaf(Source.Continues, Channel, period), before, graph.Zero), value)
        : value;

    public Node Noise(Graph graph, SeriesValue value, Node predicted, Period period)
    {
        if (Series.Noise is not null)
        {
            return value.Scope.Of(Series.Noise, predicted);
        }

        return Series.Loss.Noise == NoiseKind.None ? graph.Zero : graph.Leaf(Source.Given, Channel, period);
    }

    /// <param name="target">The observed values, or others in their place.</param>
    public Node Term(Graph graph, Node predicted, Node noise, Source target, Period period)
    {
        var weight = Coverage == Coverage.Spans ? graph.Leaf(Source.Weight, Channel, period) : null;
        var nodes = new TermNodes(graph.Leaf(target, Channel, period), Series.Loss.Mean(graph, predicted, noise), noise, weight);
        return Series.IsLarge ? Series.Loss.Term(graph, nodes) : Series.Loss.ExpandedTerm(graph, nodes);
    }

    public Node AddIfObserved(Graph graph, Node sum, Node term, Period period) => Coverage == Coverage.EveryRow
        ? graph.Add(sum, term)
        : graph.If(graph.Leaf(Source.Weight, Channel, period), graph.Add(sum, term), sum);
}
