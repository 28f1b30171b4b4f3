using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Sampling;

namespace SweepCluster.Engine.Summarising;

/// <summary>What a random run keeps track of from step to step.</summary>
internal enum Tracked
{
    Peak,
    PeakTime,
    FirstInfected,
    MostInfected,

    /// <summary>NaN while anyone is infected.</summary>
    DiedOutAt,
}

/// <summary>Keeps the latest value of every state and output from slot 1 on, and after those each of <see cref="Tracked"/>.</summary>
internal sealed class RunRecorder(Model model, Infection? infection) : IStepObserver
{
    private readonly int peakSeries = model.Series.ToList().FindIndex(series => series.Name == model.Definition.Roles.Peak);

    public IReadOnlyList<Series> Series => model.Series;

    public int Slots => 1 + Series.Count + Enum.GetValues<Tracked>().Length;

    public int Results => Slots;

    /// <summary>A flow is the amount of a whole row, and an output with a draw has a value only on the rows.</summary>
    private bool HasPeakBetweenRows =>
        peakSeries >= 0 && !Series[peakSeries].IsFlow && !model.WithLets([Series[peakSeries].Value]).Any(IsDrawn);

    public static int SlotOf(Model model, Tracked tracked) => 1 + model.Series.Count + (int)tracked;

    public Node[] Observe(Graph graph, Node[] slots, SeriesValue[] values, Period period)
    {
        Node[] next = [slots[0], .. values.Select(value => value.Value), .. slots[(1 + values.Length)..]];
        if (peakSeries >= 0 && !HasPeakBetweenRows)
        {
            FollowPeak(graph, next, values[peakSeries].Value, values[peakSeries].Scope);
        }

        return next;
    }

    public Node[] ObserveStep(Graph graph, Node[] slots, Scope scope, IReadOnlyDictionary<Rounding, Node> unrounded)
    {
        Node[] next = [.. slots];
        if (scope.Period == Period.Origin)
        {
            Slot(next, Tracked.Peak) = graph.Constant(peakSeries < 0 ? double.NaN : double.NegativeInfinity);
            Slot(next, Tracked.PeakTime) = graph.Constant(double.NaN);
            Slot(next, Tracked.DiedOutAt) = graph.Constant(double.NaN);
        }

        if (HasPeakBetweenRows)
        {
            FollowPeak(graph, next, scope.Of(Series[peakSeries].Value), scope);
        }

        if (infection is not null)
        {
            FollowInfected(graph, next, infection.States.Select(scope.State).Aggregate(graph.Add), scope);
        }

        return next;
    }

    private bool IsDrawn(Formula formula) => formula.Draws.Any() || formula.Names.Any(name => model.IsTransition(name.Text));

    private ref Node Slot(Node[] slots, Tracked tracked) => ref slots[SlotOf(model, tracked)];

    /// <summary>Both stay NaN once a value has not been finite, as <see cref="Peak"/> has it.</summary>
    private void FollowPeak(Graph graph, Node[] slots, Node value, Scope scope)
    {
        var isFinite = graph.Less(graph.Abs(value), graph.Constant(double.PositiveInfinity));
        var isHigher = graph.Less(Slot(slots, Tracked.Peak), value);
        Node Updated(Node old, Node latest) => graph.If(isFinite, graph.If(isHigher, latest, old), graph.Constant(double.NaN));

        Slot(slots, Tracked.Peak) = Updated(Slot(slots, Tracked.Peak), value);
        Slot(slots, Tracked.PeakTime) = Updated(Slot(slots, Tracked.PeakTime), scope.Time!);
    }

    private void FollowInfected(Graph graph, Node[] slots, Node infected, Scope scope)
    {
        if (scope.Period == Period.Origin)
        {
            Slot(slots, Tracked.FirstInfected) = infected;
        }

        // Rounding can leave a trace in a state that has been emptied.
        var isOut = graph.LessOrEqual(infected, graph.Constant(CountSampler.Slack));
        var since = Slot(slots, Tracked.DiedOutAt);
        var wasOut = graph.LessOrEqual(since, scope.Time!);
        Slot(slots, Tracked.DiedOutAt) = graph.If(isOut, graph.If(wasOut, since, scope.Time!), graph.Constant(double.NaN));
        Slot(slots, Tracked.MostInfected) = graph.Larger(Slot(slots, Tracked.MostInfected), infected);
    }
}
