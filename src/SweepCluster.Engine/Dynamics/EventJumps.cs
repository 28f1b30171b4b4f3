using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>Makes the states jump at a model's events. Events that fall together take place in the model's order.</summary>
internal static class EventJumps
{
    /// <summary>A time within this share of an event's counts as the event's own, so that rounding neither skips nor repeats one.</summary>
    private const double Rounding = 1e-11;

    public static ChangeTime TimeOf(Equations equations, ModelEvent jump) => new(
        equations.Graph.Add(equations.Constant.Of(jump.At), equations.Delay),
        jump.Every is null ? null : equations.Constant.Of(jump.Every),
        IsEvent: true);

    /// <summary>A time that is later by more than rounding.</summary>
    public static Node JustAfter(Graph graph, Node time) =>
        graph.Add(time, graph.Multiply(Rounding, graph.Add(graph.Abs(time), graph.Constant(1e-3))));

    /// <summary>The states after the events that fall on the very start of a simulation.</summary>
    public static Node[] AtStart(Equations equations, Node[] states, Node start)
    {
        if (equations.Model.Events.Count == 0)
        {
            return states;
        }

        var graph = equations.Graph;
        return Apply(equations, states, graph.Negate(JustAfter(graph, graph.Negate(start))), start, Period.Origin);
    }

    /// <summary>The states after the events of a step, which are those after its start and up to its end.</summary>
    public static Node[] After(Equations equations, Node[] states, Func<Node> start, Func<Node> end, Period period) =>
        equations.Model.Events.Count == 0 ? states : Apply(equations, states, JustAfter(equations.Graph, start()), end(), period);

    private static Node[] Apply(Equations equations, Node[] states, Node after, Node end, Period period)
    {
        var graph = equations.Graph;
        foreach (var jump in equations.Model.Events)
        {
            var isDue = graph.LessOrEqual(TimeOf(equations, jump).NextAfter(graph, after), JustAfter(graph, end));
            var before = equations.At(end, period, states);
            states = [.. states];
            foreach (var (state, change) in jump.Changes)
            {
                states[state] = graph.If(isDue, graph.Add(states[state], before.Of(change)), states[state]);
            }
        }

        return states;
    }
}
