using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Concluding;

/// <summary>The parts of a model's formulas that are constant or linear in time over a span, for one set of parameter values.</summary>
internal sealed class LinearParts
{
    private readonly Dictionary<Node, Line> lines = [];
    private readonly double[] parameters;
    private readonly double from;
    private readonly double until;

    /// <param name="nodes">In order of evaluation. The time is the leaf <see cref="Source.Clock"/>.</param>
    public LinearParts(List<Node> nodes, double[] parameters, double from, double until)
    {
        (this.parameters, this.from, this.until) = (parameters, from, until);
        foreach (var node in nodes)
        {
            var line = node switch
            {
                { Constant: { } constant } => new(0, constant),
                { Leaf.Source: Source.Parameter } => new(0, parameters[node.Leaf.Index]),
                { Leaf.Source: Source.Clock } => from == until ? new(0, from) : new(1, 0),
                { Subroutine: { } subroutine } => Invoke(subroutine, Array.ConvertAll(node.Arguments, ConstantOf)),
                { Operation: { } operation } => Apply(operation, Array.ConvertAll(node.Arguments, lines.GetValueOrDefault)),
                _ => null,
            };
            if (line is not null)
            {
                lines[node] = line;
            }
        }
    }

    /// <summary>The first of some times at which any of some nodes, which name no state, differs between two sets of values.</summary>
    public static double? FirstDifference(List<Node> roots, LinearParts one, LinearParts other, IEnumerable<double> times)
    {
        var nodes = Node.Reach([.. roots]);
        bool Differs(double time)
        {
            LinearParts[] both = [new(nodes, one.parameters, time, time), new(nodes, other.parameters, time, time)];
            return roots.Exists(root => !Equals(both[0].ConstantOf(root), both[1].ConstantOf(root)));
        }

        return roots.Count == 0 ? null : times.Where(Differs).Cast<double?>().FirstOrDefault();
    }

    public double? ConstantOf(Node node) => lines.GetValueOrDefault(node)?.Constant;

    /// <summary>
    /// The time that a node singles out, if any: where the two sides of a comparison, <c>min</c> or <c>max</c> cross, or else the
    /// <c>t0</c> of a <c>t - t0</c> that goes into it, as in a pulse or a logistic switch.
    /// </summary>
    /// <param name="isDiscrete">Whether a comparison gives the first whole time that has its later outcome.</param>
    public double? MomentOf(Node node, bool isDiscrete)
    {
        var arguments = Array.ConvertAll(node.Arguments, lines.GetValueOrDefault);
        if (node.Operation is not { } operation || !HasTwoSides(operation) || arguments is not [{ } a, { } b] || a.Slope == b.Slope)
        {
            return lines.ContainsKey(node) ? null : arguments.Select(argument => argument?.Origin).FirstOrDefault(one => one is not null);
        }

        var crossing = Crossing(a, b);
        var changesAfter = IsInequality(operation) && operation.Apply(0, 0, 0) != operation.Apply(a.Slope, b.Slope, 0);
        return isDiscrete && changesAfter ? Math.Floor(crossing) + 1 : crossing;
    }

    /// <summary>Whether a node is a switch in time whose sides are not both lines, so that it has no one moment.</summary>
    public bool IsCurvedSwitch(Node node) => node.Operation?.IsComparison() == true
        && !node.DependsOn(Dependence.State) && !node.Arguments.All(lines.ContainsKey);

    /// <summary>The nodes that may have another value under other parameters. At equal states, all others have the same.</summary>
    public HashSet<Node> Differences(List<Node> nodes, LinearParts other)
    {
        var differing = new HashSet<Node>();
        bool Differs(Node node) => (lines.GetValueOrDefault(node), other.lines.GetValueOrDefault(node)) switch
        {
            ({ } mine, { } theirs) => !(mine.Slope, mine.Intercept).Equals((theirs.Slope, theirs.Intercept)),
            _ when node is { Operation: Operation.If, Arguments: [var condition, var then, var otherwise] }
                && ConstantOf(condition) is { } outcome && !differing.Contains(condition) =>
                differing.Contains(outcome != 0 ? then : otherwise),
            _ => node.Arguments.Any(differing.Contains),
        };

        foreach (var node in nodes.Where(Differs))
        {
            differing.Add(node);
        }

        return differing;
    }

    private static bool HasTwoSides(Operation operation) => operation.IsComparison() || operation is Operation.Min or Operation.Max;

    private static bool IsInequality(Operation operation) =>
        operation.IsComparison() && operation is not (Operation.Equal or Operation.NotEqual);

    private static double Crossing(Line a, Line b) => (b.Intercept - a.Intercept) / (a.Slope - b.Slope);

    private static Line? Invoke(Subroutine subroutine, double?[] arguments) =>
        arguments.Contains(null) ? null : new(0, subroutine.At(Array.ConvertAll(arguments, argument => argument!.Value)));

    private static Line Sum(Line a, Line b)
    {
        var sum = new Line(a.Slope + b.Slope, a.Intercept + b.Intercept);

        // What is added to the time itself is a time. What is added to a multiple of it may be anything.
        return sum with { Origin = Math.Abs(sum.Slope) == 1 ? -sum.Intercept / sum.Slope : a.Origin ?? b.Origin };
    }

    private Line? Apply(Operation operation, Line?[] arguments) => (operation, arguments) switch
    {
        _ when Array.TrueForAll(arguments, argument => argument?.Constant is not null) =>
            new(0, operation.Apply(arguments[0]!.Intercept, arguments[arguments.Length / 2]!.Intercept, arguments[^1]!.Intercept)),
        (Operation.If, [{ Constant: { } condition }, var then, var otherwise]) => condition != 0 ? then : otherwise,
        (Operation.Multiply or Operation.And, [{ Constant: 0 }, _] or [_, { Constant: 0 }]) => new(0, 0),
        (Operation.Negate, [{ } a]) => a.Times(-1),
        (Operation.Add, [{ } a, { } b]) => Sum(a, b),
        (Operation.Subtract, [{ } a, { } b]) => Sum(a, b.Times(-1)),
        (Operation.Multiply, [{ Constant: { } factor }, { } b]) => b.Times(factor),
        (Operation.Multiply, [{ } a, { Constant: { } factor }]) => a.Times(factor),
        (Operation.Divide, [{ } a, { Constant: { } divisor }]) => a.Times(1 / divisor),
        (_, [{ } a, { } b]) when HasTwoSides(operation) => Decide(operation, a, b),
        _ => null,
    };

    /// <summary>A comparison, <c>min</c> or <c>max</c> whose outcome is the same over the whole span, or else null.</summary>
    private Line? Decide(Operation operation, Line a, Line b)
    {
        double Outcome(Operation comparison, double time) => comparison.Apply(a.At(time), b.At(time), 0);

        if (IsInequality(operation))
        {
            return Outcome(operation, from) == Outcome(operation, until) ? new(0, Outcome(operation, from)) : null;
        }

        return operation switch
        {
            _ when Crossing(a, b) >= from && Crossing(a, b) <= until => null,
            Operation.Min => a.At(from) < b.At(from) ? a : b,
            Operation.Max => a.At(from) > b.At(from) ? a : b,
            _ => new(0, Outcome(operation, from)),
        };
    }

    /// <param name="Origin">The t0 of a line that was made from t - t0.</param>
    private sealed record Line(double Slope, double Intercept, double? Origin = null)
    {
        public double? Constant => Slope == 0 ? Intercept : null;

        public double At(double time) => Slope * time + Intercept;

        public Line Times(double factor) => new(Slope * factor, Intercept * factor, Origin);
    }
}
