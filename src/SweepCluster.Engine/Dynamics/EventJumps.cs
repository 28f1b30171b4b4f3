using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>Makes the states jump at a model's events. Events that fall together take place in the model's order.</summary>
internal static class EventJumps
{
    /// <summary>A time within this share of an event's counts as the event's own, so that rounding neither skips nor repeats one.</summary>
    private const double Rounding = 1e-11;

    /// <summary>The first time on the clock, later than <paramref name="time"/>, at which an event takes place, or infinity.</summary>
    public static Node NextAfter(Equations equations, ModelEvent jump, Node time)
    {
        var graph = equations.Graph;
        var fitted = NextAfter(equations, equations.Constant, jump, time);
        bool IsChanged(Formula? formula) => formula is not null && equations.Projected!.Of(formula) != equations.Constant.Of(formula);
        if (equations.Projected is null || !(IsChanged(jump.At) || IsChanged(jump.Every)))
        {
            return fitted;
        }

        // The fitted times hold before a projection begins, and its own from then on.
        var begins = JustBefore(graph, graph.Add(graph.Leaf(Source.Switch), equations.Delay));
        return graph.If(graph.Less(fitted, begins), fitted, NextAfter(equations, equations.Projected, jump, graph.Larger(time, begins)));
    }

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
        return Apply(equations, states, JustBefore(graph, start), start, Period.Origin);
    }

    /// <summary>The states after the events of a step, which are those after its start and up to its end.</summary>
    public static Node[] After(Equations equations, Node[] states, Func<Node> start, Func<Node> end, Period period) =>
        equations.Model.Events.Count == 0 ? states : Apply(equations, states, JustAfter(equations.Graph, start()), end(), period);

    private static Node JustBefore(Graph graph, Node time) => graph.Negate(JustAfter(graph, graph.Negate(time)));

    /// <param name="scope">Gives the event's times.</param>
    private static Node NextAfter(Equations equations, Scope scope, ModelEvent jump, Node time)
    {
        var graph = equations.Graph;
        var first = graph.Add(scope.Of(jump.At), equations.Delay);
        var every = jump.Every is null ? null : scope.Of(jump.Every);
        var later = graph.Constant(double.PositiveInfinity);
        if (every is not null)
        {
            var passed = graph.Apply(Operation.Floor, graph.Divide(graph.Subtract(time, first), every));
            var repeat = graph.Add(first, graph.Multiply(every, graph.Add(passed, graph.One)));
            later = graph.If(graph.Less(time, repeat), repeat, later);
        }

        return graph.If(graph.Less(time, first), first, later);
    }

    private static Node[] Apply(Equations equations, Node[] states, Node after, Node end, Period period)
    {
        var graph = equations.Graph;
        foreach (var jump in equations.Model.Events)
        {
            var isDue = graph.LessOrEqual(NextAfter(equations, jump, after), JustAfter(graph, end));
            var before = equations.At(end, period, states);
            states = [.. states];
            foreach (var (state, change) in jump.Changes)
            {
                var amount = before.AmountOf(new(state, jump.Name), change, isDue);
                states[state] = graph.If(isDue, graph.Add(states[state], amount), states[state]);
            }
        }

        return states;
    }
}
