using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Graphs;

/// <summary>Turns the nodes of one step into their enclosures over a box.</summary>
/// <remarks>
/// A product of two intervals takes two multiplications if their signs are known, and five times the work if not. So states and
/// rates are assumed to keep their usual signs, and each assumption is listed for the kernel to check.
/// </remarks>
/// <param name="varying">The axes that vary within a box.</param>
/// <param name="leaves">The enclosures of the slots and of those axes.</param>
internal sealed class Encloser(Graph graph, Dependence varying, CommonFactor factor, Func<Node, Enclosure> leaves)
{
    private const double Margin = CommonFactor.Margin;

    private readonly IntervalArithmetic intervals = new(graph);
    private readonly Dictionary<Node, Enclosure?[]> made = [];
    private readonly Dictionary<Node, int> usualSigns = [];

    /// <summary>The conditions without which the enclosures mean nothing.</summary>
    public List<Node> Assumptions { get; } = [];

    /// <param name="power">The power of the common factor in whose units the enclosure is wanted.</param>
    public Enclosure Enclose(Node node, int power = 0)
    {
        if (!made.TryGetValue(node, out var byPower))
        {
            made[node] = byPower = new Enclosure?[3];
        }

        return byPower[power + 1] ??= Make(node, power);
    }

    private static bool IsInLoop(Node node) => node.DependsOn(Dependence.State | Dependence.Time);

    private bool IsExact(Node node) => !node.DependsOn(varying | Dependence.State);

    private Enclosure Make(Node node, int power)
    {
        if (node == factor.Node && power > 0)
        {
            return Enclosure.Exactly(graph.Constant(Margin));
        }

        var own = node == factor.Node ? 0 : factor.PowerOf(node);
        var arguments = node.Arguments;
        return node.Operation switch
        {
            _ when IsExact(node) => Convert(Enclosure.Exactly(node), 0, power),
            _ when node == factor.Node && power < 0 => Convert(Enclose(node), 0, power),
            _ when power == 0 && MinimumOfUnimodal(node) is { } minimum => minimum,
            null => Convert(leaves(node), own, power),
            Operation.Negate => intervals.Apply(Operation.Negate, [Enclose(arguments[0], power)]),
            Operation.Add or Operation.Subtract => Rounded(
                intervals.Apply(node.Operation.Value, [Enclose(arguments[0], power), Enclose(arguments[1], power)]), power),
            Operation.Multiply or Operation.MultiplyAdd => Product(node, power),
            Operation.Divide => Quotient(node, power),
            Operation.If => Choice(node, power),
            _ when power != 0 => Convert(Enclose(node), 0, power),
            { } other => intervals.Apply(other, Array.ConvertAll(arguments, argument => Enclose(argument))),
        };
    }

    /// <summary>
    /// A term is only ever added to the loss, whose high end only tells whether the low one is known. So both ends are the minimum.
    /// </summary>
    private Enclosure? MinimumOfUnimodal(Node term)
    {
        if (!graph.UnimodalTerms.TryGetValue(term, out var unimodal) || !IsExact(unimodal.Dispersion))
        {
            return null;
        }

        var mean = Enclose(unimodal.Mean);
        var nearest = graph.Smaller(graph.Larger(unimodal.Count, mean.Low), mean.High);
        if (unimodal.Below(graph, nearest, IsExact) is not { } below)
        {
            return null;
        }

        var least = intervals.Widen(new(below, below, Sign: 1)).Low;
        return intervals.IfFinite(new(least, least, Sign: 1), mean);
    }

    /// <summary>In units other than the kernel's, an operation rounds differently and so needs slack.</summary>
    private Enclosure Rounded(Enclosure result, int power) => power == 0 ? result : intervals.Widen(result);

    private Enclosure Product(Node node, int power)
    {
        var (x, y) = (node.Arguments[0], node.Arguments[1]);
        var powerOfX = factor.PowerOf(x);
        var powerOfY = factor.PowerOf(y) == powerOfX ? 0 : factor.PowerOf(y);
        var (a, b) = powerOfX == 0 && powerOfY == 0 && Square(x, y) is { } square ? square : Factors(x, powerOfX, y, powerOfY);
        var addend = node.Operation == Operation.MultiplyAdd ? Enclose(node.Arguments[2], power) : null;
        var cancels = powerOfX * powerOfY < 0;
        if (!cancels && powerOfX + powerOfY == power)
        {
            return Rounded(intervals.Multiply(a, b, addend), power);
        }

        var product = cancels && x == factor.Node
            ? intervals.Widen(b, 1 / Margin)
            : intervals.Widen(intervals.Multiply(a, b), cancels ? 1 / (Margin * Margin) : 1);
        var converted = Convert(product, powerOfX + powerOfY, power);
        return addend is null ? converted : Rounded(intervals.Add(converted, addend), power);
    }

    /// <summary>The factors of <c>r * r</c> or <c>(c * r) * r</c>, with |r| in the place of r, which changes no digit.</summary>
    private Pair? Square(Node x, Node r)
    {
        var isScaled = x.Operation == Operation.Multiply && x.Arguments[1] == r;
        if (x != r && !isScaled)
        {
            return null;
        }

        var size = intervals.Abs(Enclose(r));
        return new(isScaled ? intervals.Multiply(Signed(x.Arguments[0], 0), size) : size, size);
    }

    // Signs are assumed only in the loop. If one factor is exact, the other's sign saves nothing, unless a state hands it on.
    private Pair Factors(Node x, int powerOfX, Node y, int powerOfY)
    {
        Enclosure Factor(Node node, int power, Node other)
        {
            var signHelps = !IsExact(other) || node.DependsOn(Dependence.State);
            return signHelps && (IsInLoop(node) || IsInLoop(other)) ? Signed(node, power) : Enclose(node, power);
        }

        return new(Factor(x, powerOfX, y), Factor(y, powerOfY, x));
    }

    private Enclosure Quotient(Node node, int power)
    {
        var (x, y) = (node.Arguments[0], node.Arguments[1]);
        var powerOfX = factor.PowerOf(x);
        var powerOfY = factor.PowerOf(y) == -powerOfX ? 0 : factor.PowerOf(y);
        Enclosure quotient;
        if (IsInLoop(x) && !IsInLoop(y) && powerOfY == 0)
        {
            // A division at every step would take longer than all the rest.
            var inverse = intervals.Widen(intervals.Divide(Enclosure.Exactly(graph.One), Signed(y, 0)));
            quotient = intervals.Multiply(Signed(x, powerOfX), inverse);
        }
        else
        {
            var (a, b) = Factors(x, powerOfX, y, powerOfY);
            quotient = intervals.Divide(a, b);
        }

        var isPlain = powerOfX == 0 && powerOfY == 0;
        var margins = powerOfX == 0 ? Margin * Margin : 1;
        return Convert(isPlain ? quotient : intervals.Widen(quotient, margins), powerOfX - powerOfY, power);
    }

    private Enclosure Choice(Node node, int power)
    {
        var (condition, then, otherwise) = (node.Arguments[0], node.Arguments[1], node.Arguments[2]);
        Enclosure[] branches = [Enclose(then, power), Enclose(otherwise, power)];
        return (condition.Operation, condition.Arguments) switch
        {
            (Operation.Less, [var a, var b]) when a == then && b == otherwise => intervals.Apply(Operation.Min, branches),
            (Operation.Less, [var a, var b]) when b == then && a == otherwise => intervals.Apply(Operation.Max, branches),
            _ => intervals.Apply(Operation.If, [Enclose(condition), .. branches]),
        };
    }

    /// <summary>From the units of one power of the common factor to those of another.</summary>
    private Enclosure Convert(Enclosure value, int from, int to)
    {
        if (from == to)
        {
            return value;
        }

        var plain = from == 0 ? value : intervals.Widen(intervals.Multiply(value, Unit(from)));
        return to == 0 ? plain : intervals.Widen(intervals.Divide(plain, Unit(to)));
    }

    private Enclosure Unit(int power)
    {
        var range = Enclose(factor.Node!) with { Sign = 1 };
        var inverseMargin = Enclosure.Exactly(graph.Constant(1 / Margin));
        return intervals.Widen(power > 0 ? intervals.Multiply(range, inverseMargin) : intervals.Divide(inverseMargin, range));
    }

    private Enclosure Signed(Node node, int power)
    {
        var value = Enclose(node, power);
        var mayAssume = node.Leaf is not null || !node.DependsOn(Dependence.State);
        var sign = value.Sign == 0 && mayAssume ? UsualSign(node) : 0;
        if (sign == 0)
        {
            return value;
        }

        Assumptions.Add(sign > 0 ? graph.LessOrEqual(graph.Zero, value.Low) : graph.LessOrEqual(value.High, graph.Zero));
        return value with { Sign = sign };
    }

    /// <summary>A guess from the form of a node, or 0 where either sign is usual. A wrong guess only leaves boxes unbounded.</summary>
    private int UsualSign(Node node)
    {
        if (usualSigns.TryGetValue(node, out var known))
        {
            return known;
        }

        static int OfSum(int a, int b) => a * b == 0 ? 0 : Math.Max(a, b);
        int Of(int argument) => UsualSign(node.Arguments[argument]);
        return usualSigns[node] = node.Operation switch
        {
            null when node.Constant < 0 => -1,
            null => node.Leaf?.Source == Source.Clock ? 0 : 1,
            Operation.Negate => -Of(0),
            Operation.Add or Operation.Min or Operation.Max => OfSum(Of(0), Of(1)),
            Operation.Subtract => OfSum(Of(0), -Of(1)),
            Operation.If => OfSum(Of(1), Of(2)),
            Operation.Multiply or Operation.Divide => Of(0) * Of(1),
            Operation.Exp or Operation.Power or Operation.Sqrt or Operation.Abs => 1,
            _ => 0,
        };
    }

    private sealed record Pair(Enclosure A, Enclosure B);
}
