using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Graphs;

/// <summary>
/// Adds to a recurrence the derivative of its results along one direction, exactly for the steps that it takes. The direction is given
/// by further axes, so the lanes of one kernel hold any number of points and directions, and its size does not grow with them.
/// </summary>
internal sealed class Differentiator
{
    private readonly Graph graph;

    // A node that is absent has a derivative of 0.
    private readonly Dictionary<Node, Node> tangents = [];

    private Differentiator(Graph graph) => this.graph = graph;

    /// <summary>
    /// The results are the first slot, the other results, and then their derivatives. Axis <paramref name="axes"/> + i is the
    /// direction's component along axis i.
    /// </summary>
    public static Recurrence WithTangents(Recurrence source, int axes)
    {
        var graph = source.Graph.Fork();
        var differentiator = new Differentiator(graph);
        for (var axis = 0; axis < axes; axis++)
        {
            differentiator.tangents[graph.Leaf(Source.Axis, axis)] = graph.Leaf(Source.Axis, axes + axis);
        }

        var nextSlot = source.Slots.Max(slot => slot.Leaf!.Index) + 1;
        int[] smooth = [.. Enumerable.Range(1, source.Slots.Count - 1).Where(slot => !source.Controls.Contains(source.Slots[slot]))];
        foreach (var slot in smooth)
        {
            differentiator.tangents[source.Slots[slot]] = graph.Leaf(Source.Slot, nextSlot++);
        }

        differentiator.Visit(source.Initial.Concat(source.Updates));

        Node[] Extend(IReadOnlyList<Node> values)
        {
            Node[] derivatives = [.. smooth.Select(slot => differentiator.tangents.GetValueOrDefault(values[slot], graph.Zero))];
            var results = source.Results;
            return [.. values.Take(results), .. derivatives[..(results - 1)], .. values.Skip(results), .. derivatives[(results - 1)..]];
        }

        Loop ExtendLoop(Loop loop) => loop with { Step = Extend(loop.Step), RowEnd = Extend(loop.RowEnd) };
        var extended = source with
        {
            Graph = graph,
            Results = 2 * source.Results - 1,
            Slots = Extend(source.Slots),
            Initial = Extend(source.Initial),
            Main = ExtendLoop(source.Main),
            WarmUp = source.WarmUp is null ? null : ExtendLoop(source.WarmUp),
        };
        return extended.WithoutUnusedSlots();
    }

    private void Visit(IEnumerable<Node> roots)
    {
        var nodes = Node.Reach(roots, keeps: node => node.Operation is not null);
        tangents.EnsureCapacity(tangents.Count + nodes.Count);
        Predicate<Node> moves = tangents.ContainsKey;
        foreach (var node in nodes)
        {
            if (Array.Exists(node.Arguments, moves) && Derivative(node) is { } derivative)
            {
                tangents[node] = derivative;
            }
        }
    }

    private Node? Derivative(Node node)
    {
        var a = node.Arguments[0];
        var b = node.Arguments[Math.Min(1, node.Arguments.Length - 1)];
        var da = tangents.GetValueOrDefault(a);
        var db = tangents.GetValueOrDefault(b);
        return node.Operation switch
        {
            Operation.Add => Sum(da, db),
            Operation.Subtract => Sum(da, Minus(db)),
            Operation.Negate => Minus(da),
            Operation.Multiply => Sum(Times(da, b), Times(db, a)),
            Operation.Divide => graph.Divide(Sum(da, Minus(Times(db, node)))!, b),
            Operation.Power => OfPower(node, da, db),
            Operation.If => Choose(a, db, tangents.GetValueOrDefault(node.Arguments[2])),
            Operation.Min => Choose(graph.LessOrEqual(a, b), da, db),
            Operation.Max => Choose(graph.LessOrEqual(b, a), da, db),
            Operation.Abs => Choose(graph.Less(a, graph.Zero), Minus(da), da),
            Operation.Exp => Times(da, node),
            Operation.Log => WhereMoving(da, graph.Divide(graph.One, a)),
            Operation.Log10 => WhereMoving(da, graph.Divide(graph.Constant(1 / Math.Log(10)), a)),
            Operation.Sqrt => WhereMoving(da, graph.Divide(graph.Constant(0.5), node)),
            Operation.Atan => graph.Divide(da!, graph.Add(graph.One, graph.Multiply(a, a))),
            Operation.Sin => Times(da, graph.Apply(Operation.Cos, a)),
            Operation.Cos => Minus(Times(da, graph.Apply(Operation.Sin, a))),
            Operation.Tanh => Times(da, graph.Subtract(graph.One, graph.Multiply(node, node))),
            Operation.Mod => Sum(da, Minus(Times(db, graph.Apply(Operation.Floor, graph.Divide(a, b))))),
            { } operation when operation.IsStepFunction() => null,
            _ => throw new InvalidOperationException($"{node.Operation} has no rule for its derivative."),
        };
    }

    private Node? OfPower(Node power, Node? ofBase, Node? ofExponent)
    {
        var x = power.Arguments[0];
        var y = power.Arguments[1];
        var byBase = ofBase is null
            ? null
            : WhereMoving(ofBase, graph.Multiply(y, graph.Apply(Operation.Power, x, graph.Subtract(y, graph.One))));
        var byExponent = ofExponent is null ? null : WhereMoving(ofExponent, graph.If(x, graph.Multiply(power, graph.Log(x)), graph.Zero));
        return Sum(byBase, byExponent);
    }

    // The slope of a root at 0 is infinite, and must not turn the derivative along another direction into NaN.
    private Node WhereMoving(Node? tangent, Node slope) => graph.If(tangent!, graph.Multiply(slope, tangent!), graph.Zero);

    private Node? Choose(Node condition, Node? then, Node? otherwise) =>
        then is null && otherwise is null ? null : graph.If(condition, then ?? graph.Zero, otherwise ?? graph.Zero);

    private Node? Sum(Node? a, Node? b) => a is null || b is null ? a ?? b : graph.Add(a, b);

    private Node? Minus(Node? a) => a is null ? null : graph.Negate(a);

    private Node? Times(Node? tangent, Node factor) => tangent is null ? null : graph.Multiply(factor, tangent);
}
