using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Objectives;

/// <summary>
/// The map between one parameter's value and an unconstrained one, as nodes: the logarithm of the distance from one limit, or the logit
/// between two. It also says where the prior lies on that scale. That need only be rough, since any choice gives the same posterior.
/// </summary>
internal sealed class Unconstraining
{
    /// <summary>About the standard deviation of the logit of a uniform value.</summary>
    private const double FlatSpread = 1.6;

    private readonly Graph graph;

    // Whether the logarithm is taken first. The limits, which are null where there is none, are then those of the logarithm.
    private readonly bool isLog;
    private readonly Node? lower;
    private readonly Node? upper;

    /// <param name="arguments">Of its named prior, if it has one.</param>
    public Unconstraining(Graph graph, FreeParameter parameter, Node[] arguments)
    {
        this.graph = graph;
        var distribution = parameter.Prior?.Distribution;
        isLog = parameter.IsLog || distribution?.Family == Family.LogNormal;
        lower = Limit(parameter.From, distribution?.Lowest, Operation.Max);
        upper = Limit(parameter.To, distribution?.Highest, Operation.Min);
        (Centre, Spread) = distribution is null or { Family: Family.Uniform }
            ? (graph.Zero, graph.Constant(FlatSpread))
            : Approximate(LocationAndScale(distribution, arguments));

        Node? Limit(double own, Function? ofSupport, Operation tighter)
        {
            var support = ofSupport is null ? graph.Constant(own) : graph.Call(ofSupport, arguments);
            var limit = double.IsFinite(own) ? graph.Apply(tighter, graph.Constant(own), support) : support;
            var scaled = isLog ? graph.Log(limit) : limit;
            return scaled.Constant is { } constant && double.IsInfinity(constant) ? null : scaled;
        }
    }

    public Node Centre { get; }

    public Node Spread { get; }

    /// <summary>The value at an unconstrained value y, and its derivative by y.</summary>
    public (Node Value, Node Slope) ValueAt(Node y)
    {
        var (value, slope) = (lower, upper) switch
        {
            (null, null) => (y, graph.One),
            ({ } least, null) => (graph.Add(least, Exp(y)), Exp(y)),
            (null, { } most) => (graph.Subtract(most, Exp(graph.Negate(y))), Exp(graph.Negate(y))),
            var (least, most) => Between(least, most, y),
        };
        return isLog ? (Exp(value), graph.Multiply(Exp(value), slope)) : (value, slope);
    }

    /// <summary>The inverse of <see cref="ValueAt"/>.</summary>
    public Node Inverse(Node value)
    {
        var scaled = isLog ? graph.Log(value) : value;
        if (lower is null && upper is null)
        {
            return scaled;
        }

        var fromLower = lower is null ? graph.Zero : graph.Log(graph.Subtract(scaled, lower));
        var fromUpper = upper is null ? graph.Zero : graph.Log(graph.Subtract(upper, scaled));
        return graph.Subtract(fromLower, fromUpper);
    }

    /// <summary>It is measured from the nearer limit, so that a value near either keeps its digits.</summary>
    private (Node Value, Node Slope) Between(Node least, Node most, Node y)
    {
        var odds = Exp(graph.Negate(graph.Abs(y)));
        var farShare = graph.Divide(graph.One, graph.Add(graph.One, odds));
        var distance = graph.Multiply(graph.Subtract(most, least), graph.Multiply(odds, farShare));
        var value = graph.If(graph.Less(y, graph.Zero), graph.Add(least, distance), graph.Subtract(most, distance));
        return (value, graph.Multiply(distance, farShare));
    }

    /// <summary>Those of a log-normal prior are of the logarithm.</summary>
    private (Node Location, Node Scale) LocationAndScale(Distribution distribution, Node[] arguments)
    {
        Node[] standard = [.. distribution.ToStandard.Select(function => graph.Call(function, arguments))];
        var mean = graph.Call(distribution.Mean, arguments);
        return distribution.Family switch
        {
            Family.Exponential => (mean, mean),
            Family.Gamma => (mean, graph.Divide(mean, Root(standard[0]))),
            Family.Beta => (mean, Root(graph.Divide(graph.Subtract(mean, Square(mean)), standard.Aggregate(graph.One, graph.Add)))),
            _ => (standard[^2], standard[^1]),
        };
    }

    /// <summary>
    /// Laplace's approximation of a normal prior beside one limit. The logarithm of the distance u from the limit has its mode where
    /// u² = u d + s², for a prior whose mean is d inside the limit and whose scale is s, and a variance there of s² / (s² + u²).
    /// </summary>
    private (Node Centre, Node Spread) Approximate((Node Location, Node Scale) prior)
    {
        var (location, scale) = prior;
        var variance = graph.Multiply(scale, scale);
        (Node Centre, Node Spread) Beside(Node inside)
        {
            var larger = graph.Multiply(0.5, graph.Add(graph.Abs(inside), Root(graph.Add(Square(inside), graph.Multiply(4, variance)))));
            var distance = graph.If(graph.Less(inside, graph.Zero), graph.Divide(variance, larger), larger);
            return (graph.Log(distance), graph.Divide(scale, Root(graph.Add(variance, Square(distance)))));
        }

        if (lower is null && upper is null)
        {
            return prior;
        }

        var below = lower is null ? (Centre: graph.Zero, Spread: graph.Zero) : Beside(graph.Subtract(location, lower));
        var above = upper is null ? (Centre: graph.Zero, Spread: graph.Zero) : Beside(graph.Subtract(upper, location));
        return (graph.Subtract(below.Centre, above.Centre), graph.Add(below.Spread, above.Spread));
    }

    private Node Exp(Node node) => graph.Apply(Operation.Exp, node);

    private Node Root(Node node) => graph.Apply(Operation.Sqrt, node);

    private Node Square(Node node) => graph.Multiply(node, node);
}
