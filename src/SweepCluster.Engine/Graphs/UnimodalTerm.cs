namespace SweepCluster.Engine.Graphs;

/// <summary>
/// A unimodal term of a count likelihood: it falls as the mean rises to the count and rises after it. Its parts nearly cancel, so
/// interval arithmetic bounds it poorly. But its minimum over a range of means is its value at the mean that is nearest to the count.
/// </summary>
/// <param name="Dispersion">0 where the likelihood has none.</param>
internal sealed record UnimodalTerm(Node Term, Node Mean, Node Count, Node Dispersion)
{
    /// <summary>
    /// What rounding may lose, for each unit of the count and the dispersion. They multiply logarithms, and none of those is beyond
    /// 745, so two evaluations together lose less than 2^-36.
    /// </summary>
    private const double Slack = 1.0 / (1L << 34);

    /// <summary>The term with another value for the mean, less the slack. Null if anything else in it varies.</summary>
    /// <param name="isExact">Whether a node has one value throughout a box.</param>
    public Node? Below(Graph graph, Node mean, Func<Node, bool> isExact)
    {
        var images = new Dictionary<Node, Node> { [Mean] = mean };
        bool Varies(Node node) => node != Mean && !isExact(node);
        foreach (var node in Node.Reach([Term], Varies).Where(Varies))
        {
            if (node.Operation is not { } operation)
            {
                return null;
            }

            images[node] = graph.Apply(operation, Array.ConvertAll(node.Arguments, each => images.GetValueOrDefault(each, each)));
        }

        var size = graph.Add(graph.Add(graph.Abs(Count), graph.Abs(Dispersion)), graph.One);
        return graph.Subtract(images[Term], graph.Multiply(Slack, size));
    }
}
