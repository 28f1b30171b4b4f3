using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>A time at which something jumps, once or again and again. Times are on a simulation's clock.</summary>
/// <param name="Every">
/// The time between repeats, or null. Repeats run backward from <paramref name="First"/> too, unless it is an event's.
/// </param>
internal sealed record ChangeTime(Node First, Node? Every = null, bool IsEvent = false)
{
    /// <summary>The earliest of these times that is later than <paramref name="time"/>, or infinity.</summary>
    public Node NextAfter(Graph graph, Node time)
    {
        var never = graph.Constant(double.PositiveInfinity);
        var next = never;
        if (Every is not null)
        {
            var passed = graph.Apply(Operation.Floor, graph.Divide(graph.Subtract(time, First), Every));
            var repeat = graph.Add(First, graph.Multiply(Every, graph.Add(passed, graph.One)));
            next = graph.If(graph.Less(time, repeat), repeat, never);
        }

        return Every is null || IsEvent ? graph.If(graph.Less(time, First), First, next) : next;
    }

    /// <summary>Finds where rates jump or bend at a time that is known before the simulation starts.</summary>
    /// <param name="clock">The node that stands for the time in the rates.</param>
    public static List<ChangeTime> FindIn(Graph graph, IEnumerable<Node> rates, Node clock)
    {
        var lines = new Dictionary<Node, Line> { [clock] = new(graph.One, graph.Zero) };
        var times = new List<ChangeTime>();
        Line? LineOf(Node node) => IsFixed(node) ? new(graph.Zero, node) : lines.GetValueOrDefault(node);
        ChangeTime Reaching(Line line, Node level, Node? period) => new(
            graph.Divide(graph.Subtract(level, line.Intercept), line.Slope),
            period is null ? null : graph.Abs(graph.Divide(period, line.Slope)));

        foreach (var node in Node.Reach(rates).Where(node => node.Operation is not null && !IsFixed(node)))
        {
            var first = LineOf(node.Arguments[0]);
            var second = LineOf(node.Arguments[^1]);
            if (first is null || second is null)
            {
                continue;
            }

            var operation = node.Operation!.Value;
            if (operation.IsComparison() || operation is Operation.Min or Operation.Max)
            {
                var difference = Combine(graph, Operation.Subtract, first, second);
                times.AddRange(difference is null ? [] : [Reaching(difference, graph.Zero, difference.Period)]);
            }
            else if (operation is Operation.Abs or Operation.Floor)
            {
                times.Add(Reaching(first, graph.Zero, operation == Operation.Floor ? graph.One : first.Period));
            }
            else if (operation == Operation.Mod && second.Slope == graph.Zero)
            {
                times.Add(Reaching(first, graph.Zero, second.Intercept));
                lines[node] = first with { Period = second.Intercept };
            }
            else if (Combine(graph, operation, first, second) is { } line)
            {
                lines[node] = line;
            }
        }

        return [.. times.Distinct()];
    }

    private static bool IsFixed(Node node) => !node.DependsOn(Dependence.Time | Dependence.State);

    private static Line? Combine(Graph graph, Operation operation, Line a, Line b)
    {
        Line Scaled(Line line, Func<Node, Node> scale) =>
            new(scale(line.Slope), scale(line.Intercept), line.Period is null ? null : scale(line.Period));

        var isOneFixed = a.Slope == graph.Zero || b.Slope == graph.Zero;
        return operation switch
        {
            Operation.Negate => Scaled(a, graph.Negate),
            Operation.Add or Operation.Subtract when isOneFixed || (a.Period ?? b.Period) is null => new(
                graph.Apply(operation, a.Slope, b.Slope), graph.Apply(operation, a.Intercept, b.Intercept), a.Period ?? b.Period),
            Operation.Multiply when a.Slope == graph.Zero => Scaled(b, part => graph.Multiply(a.Intercept, part)),
            Operation.Multiply or Operation.Divide when b.Slope == graph.Zero =>
                Scaled(a, part => graph.Apply(operation, part, b.Intercept)),
            _ => null,
        };
    }

    /// <summary>A value that is slope times the clock plus intercept, up to whole multiples of a period if it has one.</summary>
    private sealed record Line(Node Slope, Node Intercept, Node? Period = null);
}
