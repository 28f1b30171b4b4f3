using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>Bounds what formulas of time can do to the rates between the stages of a step, unseen by its estimate of error.</summary>
/// <remarks>
/// Interval arithmetic gives each operation's range over the step. An operation is resolved if that is too narrow to hold a feature of
/// its own, such as a sine's peak, a logistic's rise or a switch. A second pass holds the resolved operations at one stage and lets the
/// others take their whole range. What is then left of a rate's range is unresolved.
/// </remarks>
internal sealed class UnresolvedChange
{
    /// <summary>Stands for an overflow or an unknown end, and can still be squared.</summary>
    private const double Huge = 1e150;

    /// <summary>How far the argument of sin, cos or tanh may move in a resolved step.</summary>
    private const double WidestAngle = 2;

    /// <summary>The factor by which an exponential, a power or a divisor may change in a resolved step.</summary>
    private const double LargestFactor = 4;

    private readonly Graph graph;
    private readonly TimeFormulas formulas;
    private readonly IntervalArithmetic intervals;

    // A node that is absent has one value.
    private readonly Dictionary<Node, Enclosure> ranges = [];
    private readonly Dictionary<Node, Enclosure> unresolved = [];

    /// <param name="formulas">At one stage of the step, whose states are held throughout.</param>
    /// <param name="span">The step's times. It must not cross a switch of a line: see <see cref="TimeFormulas.NextSwitches"/>.</param>
    public UnresolvedChange(Graph graph, TimeFormulas formulas, Enclosure span)
    {
        this.graph = graph;
        this.formulas = formulas;
        intervals = new(graph);
        ranges[formulas.Clock] = span;
        foreach (var node in formulas.Nodes)
        {
            if (formulas.ShapeOf(node) == TimeShape.PiecewiseConstant || !node.Arguments.Any(ranges.ContainsKey))
            {
                continue;
            }

            NarrowArguments(node);
            var range = ranges[node] = Enclose(node, ranges);
            var inherited = node.Arguments.Any(unresolved.ContainsKey) ? Enclose(node, unresolved) : Enclosure.Exactly(node);
            var isResolved = IsResolved(node);
            if (isResolved != graph.One || !inherited.IsExact)
            {
                unresolved[node] = new(graph.If(isResolved, inherited.Low, range.Low), graph.If(isResolved, inherited.High, range.High));
            }
        }
    }

    /// <summary>The width of a rate's unresolved range, or null if it can have none. An infinite state or parameter makes it 0.</summary>
    public Node? Of(Node rate) => unresolved.TryGetValue(rate, out var range) ? graph.Larger(Width(range), graph.Zero) : null;

    private static Enclosure Find(Dictionary<Node, Enclosure> known, Node node) => known.GetValueOrDefault(node) ?? Enclosure.Exactly(node);

    /// <summary>
    /// Where the time stands twice, as in <c>t / (t + 1)</c>, a range is too wide by a multiple of the step, so steps would crawl near a
    /// switch. But unless it may jump, a value passes those at the step's ends only as far as its slope can take it there and back.
    /// </summary>
    private void NarrowArguments(Node node)
    {
        if (node.Arguments.Max(formulas.ShapeOf) < TimeShape.Curved || formulas.SwitchingValue(node) is not { } switching)
        {
            return;
        }

        var span = ranges[formulas.Clock];
        var isSmooth = graph.All(node.Arguments.Where(unresolved.ContainsKey).Select(one => graph.LessOrEqual(Of(one)!, graph.Zero)));
        Node[] values = JoinsRanges(node) ? [.. node.Arguments, switching] : node.Arguments;
        foreach (var value in values.Where(value => Node.Reach([value], expands: IsInRates).Any(JoinsRanges)))
        {
            var slope = RangeOf(Differentiator.Partial(graph, value, formulas.Clock));
            var excess = graph.Multiply(Width(span), graph.Larger(graph.Zero, graph.Smaller(slope.High, graph.Negate(slope.Low))));
            var (first, last) = (formulas.At(value, span.Low), formulas.At(value, span.High));
            Enclosure ends = new(graph.Smaller(first, last), graph.Larger(first, last));
            var narrow = intervals.IfFinite(intervals.Add(ends, new(graph.Negate(excess), excess)), slope);
            var wide = RangeOf(value);
            ranges[value] = new(
                graph.If(isSmooth, graph.Larger(narrow.Low, wide.Low), wide.Low),
                graph.If(isSmooth, graph.Smaller(narrow.High, wide.High), wide.High));
        }
    }

    private bool IsInRates(Node node) => node.Id > formulas.Clock.Id;

    private bool JoinsRanges(Node node) => node.Arguments.Distinct().Count(ranges.ContainsKey) > 1;

    /// <summary>Also for a node that is no part of the rates, such as a slope.</summary>
    private Enclosure RangeOf(Node node)
    {
        var isNew = IsInRates(node) && !ranges.ContainsKey(node) && formulas.ShapeOf(node) != TimeShape.PiecewiseConstant;
        if (isNew && !Array.ConvertAll(node.Arguments, RangeOf).All(argument => argument.IsExact))
        {
            ranges[node] = Enclose(node, ranges);
        }

        return Find(ranges, node);
    }

    private Node IsResolved(Node node)
    {
        var a = Find(ranges, node.Arguments[0]);
        var b = Find(ranges, node.Arguments[^1]);
        return node.Operation!.Value switch
        {
            _ when formulas.ShapeOf(node) == TimeShape.PiecewiseLinear => graph.One,
            Operation.Sin or Operation.Cos or Operation.Tanh => graph.LessOrEqual(Width(a), graph.Constant(WidestAngle)),
            Operation.Exp or Operation.Power or Operation.Sqrt => KeepsItsSize(ranges[node]),
            Operation.Log or Operation.Log10 or Operation.Divide when !b.IsExact => KeepsItsSize(b),
            Operation.Atan => graph.Apply(Operation.Or, graph.LessOrEqual(Width(a), graph.One), KeepsItsSize(a)),
            Operation.Abs => KeepsItsSign(a),
            Operation.Min or Operation.Max => KeepsItsSign(RangeOf(formulas.SwitchingValue(node)!)),
            Operation.Mod => graph.LessOrEqual(Width(Turns(a, b)), graph.Zero),

            // Their range is one value unless they switch.
            var operation when operation.IsComparison() || operation == Operation.Floor => graph.Zero,
            _ => graph.One,
        };
    }

    private Enclosure Enclose(Node node, Dictionary<Node, Enclosure> known)
    {
        var operation = node.Operation!.Value;
        var arguments = Array.ConvertAll(node.Arguments, argument => Find(known, argument));
        var a = arguments[0];
        var b = arguments[^1];
        if (operation == Operation.Mod)
        {
            var isLine = formulas.ShapeOf(node) == TimeShape.PiecewiseLinear;
            var turns = isLine ? Enclosure.Exactly(graph.Apply(Operation.Floor, formulas.SwitchingValue(node)!)) : Turns(a, b);
            return intervals.Apply(Operation.Subtract, [a, intervals.Multiply(b, turns)]);
        }

        return operation switch
        {
            Operation.Multiply when node.Arguments[0] == node.Arguments[1] => intervals.Multiply(intervals.Abs(a), intervals.Abs(a)),
            Operation.Divide when !b.IsExact => Hull(operation, a, b),
            Operation.Log or Operation.Sqrt => Hull(operation, a, b),
            _ when operation.IsComparison() && ranges.TryGetValue(formulas.SwitchingValue(node)!, out var difference) =>
                intervals.Apply(operation, [difference, Enclosure.Exactly(graph.Zero)]),
            _ when operation.IsLibraryCall() => Hull(operation, a, b),
            _ => intervals.Apply(operation, arguments),
        };
    }

    /// <summary>
    /// From the least to the greatest of a function's values at the ends and at its turning points and poles. The rules for boxes give
    /// up at an overflow, which every steep logistic has.
    /// </summary>
    private Enclosure Hull(Operation operation, Enclosure a, Enclosure b)
    {
        Node At(Node x, Node y) => Limited(operation.Arity() == 1 ? graph.Apply(operation, x) : graph.Apply(operation, x, y));
        Node Where(Node isInside, Node value) => graph.If(isInside, value, At(a.Low, b.Low));
        Node[] Both(Node hasTop, Node hasBottom, double size) =>
            [Where(hasTop, graph.Constant(size)), Where(hasBottom, graph.Constant(-size))];

        Node[] inner = operation switch
        {
            Operation.Sin => Both(PassesAngle(a, Math.PI / 2), PassesAngle(a, -Math.PI / 2), 1),
            Operation.Cos => Both(PassesAngle(a, 0), PassesAngle(a, Math.PI), 1),
            Operation.Divide => Both(CrossesZero(b), CrossesZero(b), Huge),
            Operation.Power => [Where(CrossesZero(a), At(graph.Zero, b.Low))],
            _ => [],
        };
        Node[] values = [.. inner.Concat([At(a.Low, b.Low), At(a.Low, b.High), At(a.High, b.Low), At(a.High, b.High)]).Distinct()];
        return new(values.Aggregate(graph.Smaller), values.Aggregate(graph.Larger));
    }

    private Enclosure Turns(Enclosure a, Enclosure b) => intervals.Apply(Operation.Floor, [Hull(Operation.Divide, a, b)]);

    private Node PassesAngle(Enclosure a, double angle)
    {
        Node Turn(Node x) => graph.Apply(Operation.Floor, graph.Multiply(1 / Math.Tau, graph.Subtract(x, graph.Constant(angle))));
        return graph.Less(Turn(a.Low), Turn(a.High));
    }

    private Node Limited(Node value) => graph.Larger(graph.Smaller(value, graph.Constant(Huge)), graph.Constant(-Huge));

    private Node Width(Enclosure a) => graph.Subtract(a.High, a.Low);

    private Node CrossesZero(Enclosure a) => graph.If(graph.Less(a.Low, graph.Zero), graph.Less(graph.Zero, a.High), graph.Zero);

    private Node KeepsItsSign(Enclosure a) => graph.Apply(Operation.Not, CrossesZero(a));

    private Node KeepsItsSize(Enclosure a) => graph.LessOrEqual(Width(a), graph.Multiply(LargestFactor - 1, intervals.Abs(a).Low));
}
