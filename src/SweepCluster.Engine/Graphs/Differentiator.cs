using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Graphs;

/// <summary>
/// Adds to a recurrence the derivative of its results along one direction, exactly for the steps that it takes. The direction is given
/// by further axes, so the lanes of one kernel hold any number of points and directions, and its size does not grow with them.
/// </summary>
/// <remarks>
/// An infinite value has a derivative that means nothing. That is harmless, because every operation that can make a finite value from
/// an infinite one has a slope of 0 there, and gives a derivative of 0 whatever it is handed. <c>if</c>, <c>min</c> and <c>max</c>
/// never look at the derivative of what they do not choose.
/// </remarks>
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

    /// <summary>The derivative of a formula by one of its leaves.</summary>
    public static Node Partial(Graph graph, Node formula, Node leaf) => Partials(graph, [formula], leaf)[0];

    /// <summary>The same for several formulas.</summary>
    public static Node[] Partials(Graph graph, Node[] formulas, Node leaf)
    {
        var differentiator = new Differentiator(graph);
        differentiator.tangents[leaf] = graph.One;
        differentiator.Visit(formulas);
        return Array.ConvertAll(formulas, formula => differentiator.tangents.GetValueOrDefault(formula, graph.Zero));
    }

    /// <summary>How much an operation's result changes when one of its arguments changes by so much. Null stands for 0.</summary>
    public static Node? Through(Graph graph, Node node, int argument, Node change) => node.Subroutine is not null
        ? new Differentiator(graph).ThroughSubroutine(node, argument, change)
        : new Differentiator(graph).Derivative(
            node, argument == 0 ? change : null, argument == 1 ? change : null, argument == 2 ? change : null);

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
        if (node.Subroutine is not null)
        {
            return node.Arguments.Select((argument, i) => ThroughSubroutine(node, i, tangents.GetValueOrDefault(argument))).Aggregate(Sum);
        }

        var (a, b, c) = node.Arguments.AsThree();
        return Derivative(node, tangents.GetValueOrDefault(a), tangents.GetValueOrDefault(b), tangents.GetValueOrDefault(c));
    }

    /// <summary>The one table of the rules of differentiation, given the derivatives of an operation's arguments.</summary>
    private Node? Derivative(Node node, Node? da, Node? db, Node? dc)
    {
        var (a, b, _) = node.Arguments.AsThree();
        return node.Operation switch
        {
            Operation.Add => Sum(da, db),
            Operation.Subtract => Sum(da, Minus(db)),
            Operation.Negate => Minus(da),
            Operation.Multiply => Sum(Times(da, b), Times(db, a)),
            Operation.MultiplyAdd => Sum(Sum(Times(da, b), Times(db, a)), dc),
            Operation.Divide => graph.Divide(Sum(da, db is null ? null : graph.If(node, Minus(Times(db, node))!, graph.Zero))!, b),
            Operation.Power => OfPower(node, da, db),
            Operation.If => Choose(a, db, dc),
            Operation.Min => Choose(graph.LessOrEqual(a, b), da, db),
            Operation.Max => Choose(graph.LessOrEqual(b, a), da, db),
            Operation.Abs => Choose(graph.Less(a, graph.Zero), Minus(da), da),
            Operation.Exp => Chain(da!, node),
            Operation.Log => graph.Divide(da!, a),
            Operation.Log10 => graph.Divide(da!, graph.Multiply(Math.Log(10), a)),
            Operation.Sqrt => Chain(da!, graph.Divide(graph.Constant(0.5), node)),
            Operation.Atan => Chain(da!, graph.Divide(graph.One, graph.Add(graph.One, graph.Multiply(a, a)))),
            Operation.Sin => Times(da, graph.Apply(Operation.Cos, a)),
            Operation.Cos => Minus(Times(da, graph.Apply(Operation.Sin, a))),
            Operation.Tanh => Chain(da!, graph.Subtract(graph.One, graph.Multiply(node, node))),
            Operation.Mod => Sum(da, Minus(Times(db, graph.Apply(Operation.Floor, graph.Divide(a, b))))),
            Operation.LogGamma => Times(da, Digamma(a)),
            Operation.NormalCdf => Chain(da!, graph.Call(Distributions.Normal.Density, graph.Zero, graph.One, a)),
            Operation.GammaCdf => OfGammaCdf(a, b, da, db),
            Operation.BetaCdf => OfBetaCdf(node, da, db, dc),
            Operation.StirlingError => Times(da, graph.Apply(Operation.StirlingErrorSlope, a)),
            { } operation when operation.IsStepFunction() => null,
            _ => throw new InvalidOperationException($"{node.Operation} has no rule for its derivative."),
        };
    }

    private Node? ThroughSubroutine(Node node, int argument, Node? change) =>
        change is null ? null : Chain(change, graph.Invoke(node.Subroutine!.SlopeBy(argument), node.Arguments));

    private Node? OfGammaCdf(Node shape, Node x, Node? ofShape, Node? ofX) => Sum(
        ofShape is null ? null : Chain(ofShape, graph.Apply(Operation.GammaCdfSlope, shape, x)),
        ofX is null ? null : Chain(ofX, graph.Call(Distributions.Gamma.Density, shape, graph.One, x)));

    // The function of (b, a, 1 - x) is 1 less that of (a, b, x).
    private Node? OfBetaCdf(Node node, Node? ofA, Node? ofB, Node? ofX)
    {
        var (a, b, x) = node.Arguments.AsThree();
        var byA = ofA is null ? null : Chain(ofA, graph.Apply(Operation.BetaCdfSlope, a, b, x));
        var byB = ofB is null ? null : Minus(Chain(ofB, graph.Apply(Operation.BetaCdfSlope, b, a, graph.Subtract(graph.One, x))));
        return Sum(Sum(byA, byB), ofX is null ? null : Chain(ofX, graph.Call(Distributions.Beta.Density, a, b, x)));
    }

    private Node Digamma(Node x) =>
        graph.Add(graph.Apply(Operation.StirlingErrorSlope, x), graph.Subtract(graph.Log(x), graph.Divide(graph.Constant(0.5), x)));

    private Node? OfPower(Node power, Node? ofBase, Node? ofExponent)
    {
        var x = power.Arguments[0];
        var y = power.Arguments[1];
        var byBase = ofBase is null ? null : Chain(ofBase, Chain(y, graph.Apply(Operation.Power, x, graph.Subtract(y, graph.One))));
        var byExponent = ofExponent is null ? null : Chain(ofExponent, Chain(power, graph.Log(x)));
        return Sum(byBase, byExponent);
    }

    /// <summary>
    /// A product that is 0 if either factor is, even where the other is infinite or NaN. So nothing comes of a function that is level,
    /// such as exp at minus infinity, nor of an argument that does not move, as under a root at 0.
    /// </summary>
    private Node Chain(Node a, Node b) => graph.If(graph.If(a, b, graph.Zero), graph.Multiply(b, a), graph.Zero);

    private Node? Choose(Node condition, Node? then, Node? otherwise) =>
        then is null && otherwise is null ? null : graph.If(condition, then ?? graph.Zero, otherwise ?? graph.Zero);

    private Node? Sum(Node? a, Node? b) => a is null || b is null ? a ?? b : graph.Add(a, b);

    private Node? Minus(Node? a) => a is null ? null : graph.Negate(a);

    private Node? Times(Node? tangent, Node factor) => tangent is null ? null : graph.Multiply(factor, tangent);
}
