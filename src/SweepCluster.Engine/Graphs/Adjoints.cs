using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Graphs;

/// <summary>
/// Reverse-mode differentiation of formulas. A node's adjoint is the derivative of one final result by that node. It is handed from each
/// operation to its arguments by the rules of <see cref="Differentiator"/>.
/// </summary>
/// <remarks>
/// As with tangents, 0 times an infinite slope must be 0. An adjoint may be 0 below what an <c>if</c> does not choose, and below a
/// function that levels out. It may be infinite below a root. Only there are the products guarded.
/// </remarks>
/// <param name="moves">Whether a node changes with the variables.</param>
internal sealed class Adjoints(Graph graph, Func<Node, bool> moves)
{
    private readonly Dictionary<Node, Node> adjoints = [];

    // The nodes that reach the result by some way that nothing can close, and those that lie below a root.
    private readonly HashSet<Node> alwaysUsed = [];
    private readonly HashSet<Node> belowRoot = [];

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
    /// <param name="isAlwaysUsed">False if the share may be 0 where the node's own slopes are not finite.</param>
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
            foreach (var argument in SmoothArguments(node).Where(argument => moves(node.Arguments[argument])))
            {
                Add(node.Arguments[argument], ShareOf(node, argument), alwaysUsed.Contains(node) && !MayIgnore(node, argument));
                if (belowRoot.Contains(node) || node.Operation is Operation.Sqrt or Operation.Power)
                {
                    belowRoot.Add(node.Arguments[argument]);
                }
            }
        }
    }

    /// <summary>Whether an operation can have a finite result while this argument is infinite or NaN.</summary>
    private static bool MayIgnore(Node node, int argument) => node.Operation switch
    {
        Operation.Add or Operation.Subtract or Operation.Negate or Operation.Multiply or Operation.MultiplyAdd or Operation.Log => false,
        Operation.Divide => argument == 1,
        _ => true,
    };

    private Node ShareOf(Node node, int argument)
    {
        var adjoint = adjoints[node];
        var isProduct = node.Operation is Operation.Multiply or Operation.MultiplyAdd && argument < 2;
        var factor = isProduct ? node.Arguments[1 - argument] : null;
        var isLinear = node.Operation is Operation.Add or Operation.Subtract or Operation.Negate or Operation.MultiplyAdd or Operation.If;
        var share = Differentiator.Through(graph, node, argument, adjoint) ?? graph.Zero;
        if (!alwaysUsed.Contains(node) && (isProduct || !isLinear))
        {
            // A hoisted factor is guarded once, and not at every step.
            var isHoisted = factor?.IsInLoop(Dependence.Axes) == false;
            share = isHoisted ? graph.Multiply(FiniteOrZero(factor!), adjoint) : graph.If(adjoint, share, graph.Zero);
        }

        return factor is not null && belowRoot.Contains(node) ? graph.If(factor, share, graph.Zero) : share;
    }

    private Node FiniteOrZero(Node node) =>
        graph.If(graph.Less(graph.Abs(node), graph.Constant(double.PositiveInfinity)), node, graph.Zero);
}
