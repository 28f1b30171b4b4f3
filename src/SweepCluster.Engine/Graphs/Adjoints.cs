using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Graphs;

/// <summary>
/// Reverse-mode differentiation of formulas. A node's adjoint is the derivative of one final result by that node. It is handed from each
/// operation to its arguments by the rules of <see cref="Differentiator"/>.
/// </summary>
/// <remarks>
/// What an <c>if</c>, <c>min</c> or <c>max</c> does not choose has an adjoint of 0, but its slopes may be infinite or NaN. So wherever a
/// choice stands between a node and the result, an adjoint of 0 is handed on as 0.
/// </remarks>
/// <param name="moves">Whether a node changes with the variables.</param>
internal sealed class Adjoints(Graph graph, Func<Node, bool> moves)
{
    private readonly Dictionary<Node, Node> adjoints = [];

    // The nodes that reach the result by a way that no choice can close.
    private readonly HashSet<Node> alwaysUsed = [];

    /// <summary>The arguments whose small changes can change an operation's result.</summary>
    public static IEnumerable<int> SmoothArguments(Node node) => node.Operation switch
    {
        null => [],
        Operation.If => [1, 2],
        { } operation when operation.IsStepFunction() => [],
        _ => Enumerable.Range(0, node.Arguments.Length),
    };

    public Node Of(Node node) => adjoints.GetValueOrDefault(node, graph.Zero);

    /// <summary>Adds to a node's adjoint.</summary>
    /// <param name="isAlwaysUsed">False if the share may be 0 because the node's value was not chosen.</param>
    public void Add(Node node, Node share, bool isAlwaysUsed)
    {
        if (moves(node))
        {
            adjoints[node] = adjoints.TryGetValue(node, out var sum) ? graph.Add(sum, share) : share;
            if (isAlwaysUsed)
            {
                alwaysUsed.Add(node);
            }
        }
    }

    /// <summary>Hands the adjoints down through some of the operations, to the leaves and the other operations below them.</summary>
    public void Propagate(Func<Node, bool> expands)
    {
        var operations = Node.Reach(adjoints.Keys, expands, keeps: expands);
        foreach (var node in Enumerable.Reverse(operations).Where(adjoints.ContainsKey))
        {
            var (adjoint, isAlwaysUsed) = (adjoints[node], alwaysUsed.Contains(node));
            var isChoice = node.Operation is Operation.If or Operation.Min or Operation.Max;
            foreach (var argument in SmoothArguments(node).Where(argument => moves(node.Arguments[argument])))
            {
                var share = Differentiator.Through(graph, node, argument, adjoint) ?? graph.Zero;
                var keepsZero = isAlwaysUsed || isChoice || HasFiniteSlopes(node);
                Add(node.Arguments[argument], keepsZero ? share : graph.If(adjoint, share, graph.Zero), isAlwaysUsed && !isChoice);
            }
        }
    }

    private static bool HasFiniteSlopes(Node node) => node.Operation switch
    {
        Operation.Add or Operation.Subtract or Operation.Negate => true,
        Operation.Multiply or Operation.MultiplyAdd => node.Arguments.Take(2).Any(factor => double.IsFinite(factor.Constant ?? double.NaN)),
        _ => false,
    };
}
