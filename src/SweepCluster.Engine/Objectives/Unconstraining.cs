using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Objectives;

/// <summary>
/// The map between one parameter's value and the whole line, as nodes: the logarithm of the distance from one limit, or the logit between
/// two. It also says where on that line the prior lies. Those figures need only be rough, since any choice gives the same posterior.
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
            : OnLine(LocationAndScale(distribution, arguments));

        Node? Limit(double own, Function? ofSupport, Operation tighter)
        {
            var support = ofSupport is null ? graph.Constant(own) : graph.Call(ofSupport, arguments);
            var limit = double.IsFinite(own) ? graph.Apply(tighter, graph.Constant(own), support) : support;
            limit = isLog ? graph.Log(limit) : limit;
            return limit.Constant is { } constant && double.IsInfinity(constant) ? null : limit;
        }
    }

    public Node Centre { get; }

    public Node Spread { get; }

    /// <summary>The value at a place on the line, and its derivative by that place.</summary>
    public (Node Value, Node Slope) ValueAt(Node place)
    {
        var (value, slope) = (lower, upper) switch
        {
            (null, null) => (place, graph.One),
            ({ } least, null) => (graph.Add(least, Exp(place)), Exp(place)),
            (null, { } most) => (graph.Subtract(most, Exp(graph.Negate(place))), Exp(graph.Negate(place))),
            var (least, most) => Between(least, most, place),
        };
        return isLog ? (Exp(value), graph.Multiply(Exp(value), slope)) : (value, slope);
    }

    /// <summary>The inverse of <see cref="ValueAt"/>.</summary>
    public Node PlaceOf(Node value)
    {
        value = isLog ? graph.Log(value) : value;
        return lower is null && upper is null ? value : graph.Subtract(
            lower is null ? graph.Zero : graph.Log(graph.Subtract(value, lower)),
            upper is null ? graph.Zero : graph.Log(graph.Subtract(upper, value)));
    }

    /// <summary>It is measured from the nearer limit, so that a value near either keeps its digits.</summary>
    private (Node Value, Node Slope) Between(Node least, Node most, Node place)
    {
        var odds = Exp(graph.Negate(graph.Abs(place)));
        var farShare = graph.Divide(graph.One, graph.Add(graph.One, odds));
        var distance = graph.Multiply(graph.Subtract(most, least), graph.Multiply(odds, farShare));
        var value = graph.If(graph.Less(place, graph.Zero), graph.Add(least, distance), graph.Subtract(most, distance));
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
    private (Node Centre, Node Spread) OnLine((Node Location, Node Scale) prior)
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
