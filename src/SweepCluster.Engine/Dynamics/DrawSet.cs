using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>Where a state is rounded: at an event, or with none at the start.</summary>
internal sealed record Rounding(int State, string? Event = null);

/// <summary>
/// The draws of the start, of one step or of a row's end. Each is made where it is first needed, and keeps its value from then on. So
/// does a let that has a draw.
/// </summary>
/// <param name="isRandom">Otherwise each draw is its mean.</param>
internal sealed class DrawSet(Graph graph, bool isRandom)
{
    private readonly Dictionary<int, Node> draws = [];

    /// <summary>The lets with a draw that have their value, by their places in the model.</summary>
    public Dictionary<int, Node> Lets { get; init; } = [];

    /// <summary>The initial values and the jumps before they were rounded. The jump of an event that is not due is 0.</summary>
    public Dictionary<Rounding, Node> Unrounded { get; } = [];

    public Node Of(Term.Draw draw, Formula formula, Node[] arguments) => draws.TryGetValue(draw.Serial, out var known)
        ? known
        : draws[draw.Serial] = isRandom ? Sample(draw, formula, arguments) : graph.Call(draw.Distribution.Mean, arguments);

    /// <summary>The nearest whole number, with halves away from 0, so that what one state loses is what another gains.</summary>
    public static Node Nearest(Graph graph, Node value)
    {
        Node OfSize(Node size) => graph.Apply(Operation.Floor, graph.Add(size, graph.Constant(0.5)));
        return graph.If(graph.Less(value, graph.Zero), graph.Negate(OfSize(graph.Negate(value))), OfSize(value));
    }

    /// <summary>Rounds a value in a random run. Means are not rounded, since they must have slopes.</summary>
    /// <param name="isDue">Whether the value is used.</param>
    public Node Whole(Rounding rounding, Node value, Node isDue)
    {
        if (!isRandom)
        {
            return value;
        }

        Unrounded[rounding] = graph.If(isDue, value, graph.Zero);
        return Nearest(graph, value);
    }

    private Node Sample(Term.Draw term, Formula formula, Node[] arguments)
    {
        var form = term.Distribution;
        var draw = new Draw(term.Serial, form, formula.Place with { Offset = term.Offset })
        {
            Owner = term.Owner,
            Transitions = term.Transitions,
            From = term.From,
        };
        if (form == form.Standard)
        {
            return graph.Draw(draw, arguments);
        }

        // The standard form's arguments would hide a negative sd.
        var isInRange = graph.All(form.Arguments.Zip(arguments).SelectMany(
            pair => pair.First.Bounds, (pair, bound) => graph.Apply(bound.Comparison, pair.Second, graph.Constant(bound.Limit))));
        var standard = form.ToStandard.Select(one => graph.If(isInRange, graph.Call(one, arguments), graph.Constant(double.NaN)));
        return graph.Draw(draw, [.. standard, .. arguments]);
    }
}
