using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>How a value changes with time, from the plainest. Pieces end where a line meets a level, and so do steps.</summary>
internal enum TimeShape
{
    PiecewiseConstant,
    PiecewiseLinear,
    Curved,
    DependsOnStates,
}

/// <summary>The parts of some rates that name the time, and the times at which they switch.</summary>
internal sealed class TimeFormulas
{
    /// <summary>Newton's method is trusted while a curve's slope changes by less than this share on the way to its root.</summary>
    private const double MostBend = 0.4;

    private readonly Graph graph;
    private readonly Dictionary<Node, TimeShape> shapes = [];

    /// <param name="clock">The node that stands for the time in the rates.</param>
    public TimeFormulas(Graph graph, Node[] rates, Node clock)
    {
        this.graph = graph;
        Clock = clock;
        shapes[clock] = TimeShape.PiecewiseLinear;
        foreach (var node in Node.Reach(rates, expands: node => node.Id > clock.Id).Where(node => node.Arguments.Any(NamesTime)))
        {
            shapes[node] = FindShape(node);
            Nodes.Add(node);
        }
    }

    public Node Clock { get; }

    /// <summary>The operations that depend on the clock, in order of evaluation.</summary>
    public List<Node> Nodes { get; } = [];

    public bool NamesTime(Node node) => shapes.ContainsKey(node);

    public TimeShape ShapeOf(Node node) =>
        shapes.GetValueOrDefault(node, node.DependsOn(Dependence.State) ? TimeShape.DependsOnStates : TimeShape.PiecewiseConstant);

    /// <summary>What a formula of these parts is at another time, with the same states.</summary>
    public Node At(Node formula, Node time)
    {
        var moved = new Dictionary<Node, Node> { [Clock] = time };
        foreach (var node in Node.Reach([formula], expands: one => one.Id > Clock.Id).Where(one => one.Arguments.Any(moved.ContainsKey)))
        {
            moved[node] = graph.Apply(node.Operation!.Value, [.. node.Arguments.Select(one => moved.GetValueOrDefault(one, one))]);
        }

        return moved.GetValueOrDefault(formula, formula);
    }

    /// <summary>The value at whose roots an operation jumps or bends, if it does. Floor and mod do so at its whole values.</summary>
    public Node? SwitchingValue(Node node) => node.Operation!.Value switch
    {
        Operation.Abs or Operation.Floor => node.Arguments[0],
        Operation.Mod => graph.Divide(node.Arguments[0], node.Arguments[1]),
        var operation when operation.IsComparison() || operation is Operation.Min or Operation.Max =>
            graph.Subtract(node.Arguments[0], node.Arguments[1]),
        _ => null,
    };

    /// <summary>
    /// When each switch that no state affects is next due, or infinity, by a step of Newton's method from the clock. That is exact for
    /// a line. For a curve it falls a little short, so that successive steps close in on the switch and none crosses it.
    /// </summary>
    public IEnumerable<Node> NextSwitches()
    {
        foreach (var node in Nodes)
        {
            var shape = node.Arguments.Max(ShapeOf);
            if (shape is not (TimeShape.PiecewiseLinear or TimeShape.Curved) || SwitchingValue(node) is not { } value)
            {
                continue;
            }

            var slope = Differentiator.Partial(graph, value, Clock);
            var wait = node.Operation is Operation.Floor or Operation.Mod
                ? TimeToWholeValue(value, slope)
                : graph.Negate(graph.Divide(value, slope));
            if (shape == TimeShape.Curved)
            {
                var bend = graph.Abs(graph.Divide(graph.Multiply(Differentiator.Partial(graph, slope, Clock), wait), slope));
                wait = graph.If(graph.Less(bend, graph.Constant(MostBend)), graph.Divide(wait, graph.Add(graph.One, bend)), graph.Zero);
            }

            yield return graph.If(graph.Less(graph.Zero, wait), graph.Add(Clock, wait), graph.Constant(double.PositiveInfinity));
        }
    }

    private Node TimeToWholeValue(Node value, Node slope)
    {
        var rising = graph.If(graph.Less(slope, graph.Zero), graph.Negate(value), value);
        var next = graph.Add(graph.Apply(Operation.Floor, rising), graph.One);
        return graph.Divide(graph.Subtract(next, rising), graph.Abs(slope));
    }

    private TimeShape FindShape(Node node)
    {
        bool IsConstant(int argument) => ShapeOf(node.Arguments[argument]) == TimeShape.PiecewiseConstant;

        var ofArguments = node.Arguments.Max(ShapeOf);
        return node.Operation!.Value switch
        {
            _ when ofArguments != TimeShape.PiecewiseLinear => ofArguments,
            var operation when operation.IsStepFunction() => TimeShape.PiecewiseConstant,
            Operation.Add or Operation.Subtract or Operation.Negate or Operation.Abs or Operation.Min or Operation.Max or Operation.If =>
                TimeShape.PiecewiseLinear,
            Operation.Multiply when IsConstant(0) || IsConstant(1) => TimeShape.PiecewiseLinear,
            Operation.Divide or Operation.Mod when IsConstant(1) => TimeShape.PiecewiseLinear,
            _ => TimeShape.Curved,
        };
    }
}
