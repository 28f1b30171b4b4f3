using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Losses;

/// <summary>A likelihood of counts, in the saddle-point form of Loader (2000), which keeps its digits at any size.</summary>
internal abstract class CountLoss : Loss
{
    /// <summary>
    /// An expanded term is a small difference of parts as large as x log x, for a count or dispersion x. Up to here it keeps seven
    /// decimals.
    /// </summary>
    public const double MostExpanded = 1e7;

    /// <summary>Keeps the weight of a count with a mean of 0 finite.</summary>
    protected const double LeastVariance = 1e-100;

    /// <summary>count log(count / mean) - count + mean.</summary>
    /// <param name="excess">count - mean, which the caller may know to more digits than a subtraction would give.</param>
    protected static Node HalfDeviance(Graph graph, Node count, Node mean, Node excess)
    {
        // Near the count the parts cancel. With v = excess / (count + mean), their sum is excess v + 2/3 count v³ + O(v⁵).
        var v = graph.Divide(excess, graph.Add(count, mean));
        var cubic = graph.Multiply(graph.Multiply(2.0 / 3, graph.Multiply(count, v)), v);
        var near = graph.Multiply(v, graph.Add(excess, cubic));
        var far = graph.Negate(graph.Add(CountTimesLog(graph, count, graph.Divide(mean, count)), excess));
        return graph.If(graph.Less(graph.Abs(v), graph.Constant(1e-3)), near, far);
    }

    /// <summary>count times log(x), and 0 for a count of 0 whatever x is.</summary>
    protected static Node CountTimesLog(Graph graph, Node count, Node x) =>
        graph.If(count, graph.Multiply(count, graph.Log(x)), graph.Zero);

    /// <summary>As <see cref="Checked"/>, for a term that is a <see cref="UnimodalTerm"/>, which gives boxes a tight bound.</summary>
    protected static Node AsUnimodal(Graph graph, Node term, TermNodes nodes)
    {
        var whole = Checked(graph, term, nodes.Mean);
        graph.UnimodalTerms[whole] = new(whole, nodes.Mean, nodes.Observed, nodes.Noise);
        return whole;
    }

    /// <summary>Rounding must not make a term negative, and a negative mean has no likelihood.</summary>
    protected static Node Checked(Graph graph, Node term, Node mean)
    {
        var floored = graph.If(graph.Less(term, graph.Zero), graph.Zero, term);
        return graph.If(graph.Less(mean, graph.Zero), graph.Constant(double.NaN), floored);
    }
}
