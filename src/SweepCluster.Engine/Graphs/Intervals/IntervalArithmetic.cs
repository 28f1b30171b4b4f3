using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Graphs;

/// <summary>Operations on enclosures. Each encloses the rounded value that a kernel computes, and not the true one.</summary>
/// <remarks>
/// Rounding to the nearest keeps the order of numbers, so the kernel's own operation on the ends needs no slack. Functions of the
/// C library promise no order, and their results are widened.
/// </remarks>
internal sealed class IntervalArithmetic(Graph graph)
{
    /// <summary>A relative error of at least 64 units in the last place.</summary>
    private const double Slack = 1.0 / (1L << 46);

    /// <summary>More than an underflow can lose, in any of the units of <see cref="CommonFactor"/>.</summary>
    private const double Tiny = 1e-200;

    private Node Unknown => graph.Constant(double.NaN);

    public Enclosure Apply(Operation operation, Enclosure[] arguments)
    {
        var (a, b, c) = arguments.AsThree();
        return operation switch
        {
            Operation.Add => Add(a, b),
            Operation.Subtract => Subtract(a, b),
            Operation.Negate => Negate(a),
            Operation.Multiply => Multiply(a, b),
            Operation.MultiplyAdd => Multiply(a, b, c),
            Operation.Divide => Divide(a, b),
            Operation.Power => Power(a, b),
            Operation.Abs => Abs(a),
            Operation.Sqrt or Operation.Floor => Monotone(operation, a),
            Operation.Log or Operation.Log10 => Widen(Monotone(operation, a)),
            Operation.Exp => IfFinite(Widen(Monotone(operation, a) with { Sign = 1 }), a),
            Operation.Atan or Operation.Tanh => IfFinite(Widen(Monotone(operation, a)), a),
            Operation.Min => IfFinite(new(graph.Smaller(a.Low, b.Low), graph.Smaller(a.High, b.High)), a, b),
            Operation.Max => IfFinite(new(graph.Larger(a.Low, b.Low), graph.Larger(a.High, b.High)), a, b),
            Operation.Less or Operation.LessOrEqual => Compare(operation, a, b),
            Operation.Greater => Compare(Operation.Less, b, a),
            Operation.GreaterOrEqual => Compare(Operation.LessOrEqual, b, a),
            Operation.Equal => Equal(a, b),
            Operation.NotEqual => Not(Equal(a, b)),
            Operation.Not => Not(Truth(a)),
            Operation.And => Multiply(Truth(a), Truth(b)),
            Operation.Or => Not(Multiply(Not(Truth(a)), Not(Truth(b)))),
            Operation.If => Choose(a, b, c),
            _ => AtOnePoint(operation, arguments),
        };
    }

    public Enclosure Add(Enclosure a, Enclosure b) => new(graph.Add(a.Low, b.Low), graph.Add(a.High, b.High), Common(a.Sign, b.Sign));

    /// <param name="addend">Added to the product before it is rounded.</param>
    public Enclosure Multiply(Enclosure a, Enclosure b, Enclosure? addend = null)
    {
        Node Product(Node x, Node y, bool high) =>
            addend is null ? graph.Multiply(x, y) : graph.Apply(Operation.MultiplyAdd, x, y, addend.End(high));

        // Each factor's sign says which end of the other is wanted.
        Node End(bool high)
        {
            if (b.Sign != 0 || b.IsExact)
            {
                var x = ExtremeEnd(a, b.Low, b.Sign, high);
                return Product(x, ExtremeEnd(b, x, a.Sign, high), high);
            }

            if (a.Sign != 0 || a.IsExact)
            {
                var y = ExtremeEnd(b, a.Low, a.Sign, high);
                return Product(ExtremeEnd(a, y, b.Sign, high), y, high);
            }

            return Extreme(a, b, (x, y) => Product(x, y, high), high);
        }

        var sign = a.Sign * b.Sign;
        return new(End(high: false), End(high: true), addend is null ? sign : Common(sign, addend.Sign));
    }

    public Enclosure Divide(Enclosure a, Enclosure b)
    {
        var sign = a.Sign * b.Sign;
        if (b.IsExact)
        {
            Node End(bool high) => graph.Divide(ExtremeEnd(a, b.Low, b.Sign, high), b.Low);
            return new(End(high: false), End(high: true), sign);
        }

        var quotient = a.Sign > 0 && b.Sign > 0
            ? new(graph.Divide(a.Low, b.High), graph.Divide(a.High, b.Low))
            : Corners(a, b, graph.Divide);
        return IfFinite(Where(ExcludesZero(b), quotient with { Sign = sign }), b);
    }

    /// <summary>A maximum could hide a NaN in the low end, so 0 times that end is added to the result's high end.</summary>
    public Enclosure Abs(Enclosure a) => new(
        graph.Larger(graph.Larger(a.Low, graph.Negate(a.High)), graph.Zero),
        graph.Apply(Operation.MultiplyAdd, graph.Zero, a.Low, graph.Larger(graph.Negate(a.Low), a.High)),
        Sign: 1);

    /// <summary>Makes room for a few roundings and an underflow.</summary>
    /// <param name="factor">A power of two to multiply by.</param>
    public Enclosure Widen(Enclosure a, double factor = 1)
    {
        Node End(bool high)
        {
            var outward = high ? 1 : -1;
            var end = a.End(high);
            var tiny = graph.Constant(outward * Tiny);
            if (a.Sign == 0)
            {
                var scaled = graph.Multiply(factor, end);
                return graph.Add(graph.Apply(Operation.MultiplyAdd, graph.Abs(scaled), graph.Constant(outward * Slack), scaled), tiny);
            }

            return graph.Apply(Operation.MultiplyAdd, end, graph.Constant(factor * (1 + outward * a.Sign * Slack)), tiny);
        }

        return new(
            a.Sign > 0 ? graph.Larger(graph.Zero, End(high: false)) : End(high: false),
            a.Sign < 0 ? graph.Smaller(graph.Zero, End(high: true)) : End(high: true),
            a.Sign);
    }

    private static int Common(int sign, int other) => sign == other ? sign : 0;

    private Enclosure Subtract(Enclosure a, Enclosure b) =>
        new(graph.Subtract(a.Low, b.High), graph.Subtract(a.High, b.Low), Common(a.Sign, -b.Sign));

    private Enclosure Negate(Enclosure a) => new(graph.Negate(a.High), graph.Negate(a.Low), -a.Sign);

    private Enclosure Monotone(Operation operation, Enclosure a) => new(graph.Apply(operation, a.Low), graph.Apply(operation, a.High));

    /// <summary>The end of a factor that makes its product with another highest, or lowest.</summary>
    private Node ExtremeEnd(Enclosure factor, Node other, int signOfOther, bool high) => signOfOther == 0
        ? graph.If(graph.Less(other, graph.Zero), factor.End(!high), factor.End(high))
        : factor.End(signOfOther > 0 ? high : !high);

    private Enclosure Corners(Enclosure a, Enclosure b, Func<Node, Node, Node> at) =>
        new(Extreme(a, b, at, high: false), Extreme(a, b, at, high: true));

    private Node Extreme(Enclosure a, Enclosure b, Func<Node, Node, Node> at, bool high)
    {
        Node Either(Node x, Node y) => x == y ? x : graph.Apply(high ? Operation.Max : Operation.Min, x, y);
        return Either(Either(at(a.Low, b.Low), at(a.Low, b.High)), Either(at(a.High, b.Low), at(a.High, b.High)));
    }

    private Enclosure Power(Enclosure a, Enclosure b)
    {
        var corners = Corners(a, b, (x, y) => graph.Apply(Operation.Power, x, y));
        return IfFinite(Where(graph.LessOrEqual(graph.Zero, a.Low), Widen(corners with { Sign = 1 })), a, b);
    }

    private Enclosure Compare(Operation comparison, Enclosure a, Enclosure b) =>
        IfFinite(new(graph.Apply(comparison, a.High, b.Low), graph.Apply(comparison, a.Low, b.High), Sign: 1), a, b);

    private Enclosure Equal(Enclosure a, Enclosure b) =>
        Multiply(Compare(Operation.LessOrEqual, a, b), Compare(Operation.LessOrEqual, b, a));

    private Enclosure Not(Enclosure truth) => Subtract(Enclosure.Exactly(graph.One), truth) with { Sign = 1 };

    private Node ExcludesZero(Enclosure a) => graph.If(graph.Less(graph.Zero, a.Low), graph.One, graph.Less(a.High, graph.Zero));

    private Enclosure Truth(Enclosure a) => IfFinite(new(ExcludesZero(a), graph.Apply(Operation.Or, a.Low, a.High), Sign: 1), a);

    private Enclosure Choose(Enclosure condition, Enclosure then, Enclosure otherwise)
    {
        var sign = Common(then.Sign, otherwise.Sign);
        if (condition.IsExact)
        {
            return new(graph.If(condition.Low, then.Low, otherwise.Low), graph.If(condition.Low, then.High, otherwise.High), sign);
        }

        var mayHold = graph.Apply(Operation.Or, condition.Low, condition.High);
        Node End(bool high)
        {
            var either = graph.Apply(high ? Operation.Max : Operation.Min, then.End(high), otherwise.End(high));
            return graph.If(ExcludesZero(condition), then.End(high), graph.If(mayHold, either, otherwise.End(high)));
        }

        return IfFinite(new(End(high: false), End(high: true), sign), condition);
    }

    /// <summary>An operation without a rule is known only in a box that gives each argument one value. A 0 may have either sign.</summary>
    private Enclosure AtOnePoint(Operation operation, Enclosure[] arguments)
    {
        var value = graph.Apply(operation, Array.ConvertAll(arguments, argument => argument.Low));
        var isOnePoint = graph.All(arguments.Where(argument => !argument.IsExact)
            .Select(argument => graph.If(argument.Low, graph.Apply(Operation.Equal, argument.Low, argument.High), graph.Zero)));
        return IfFinite(Where(isOnePoint, Widen(new(value, value))), arguments);
    }

    private Enclosure Where(Node condition, Enclosure a) =>
        new(graph.If(condition, a.Low, Unknown), graph.If(condition, a.High, Unknown), a.Sign);

    /// <summary>Makes a result unknown wherever an argument is, for operations that could turn an infinity or NaN into a number.</summary>
    public Enclosure IfFinite(Enclosure result, params Enclosure[] arguments)
    {
        var widths = arguments.Select(argument => graph.Subtract(argument.High, argument.Low)).Aggregate(graph.Add);
        Node End(Node end) => graph.Apply(Operation.MultiplyAdd, graph.Zero, widths, end);
        return new(End(result.Low), End(result.High), result.Sign);
    }
}
