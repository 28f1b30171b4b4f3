using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>
/// Dormand-Prince steps whose length each lane chooses for itself, so that a point's digits never depend on its neighbours. Steps end
/// on every row and on every known time of change. The time is a smooth slot, so a time of change has an exact derivative.
/// </summary>
internal sealed class AdaptiveStepper : IStepper
{
    /// <summary>Steps that each row may try without counting toward the limit, so that the limit suits a series of any length.</summary>
    private const double FreeStepsPerRow = 10;

    private readonly Graph graph;
    private readonly int stateCount;

    // The states and the flows' amounts, the time on the clock, the length of the next step, and the steps tried.
    private readonly Node[] values;
    private readonly Node time;
    private readonly Node proposed;
    private readonly Node tries;
    private readonly List<ChangeTime> changeTimes;

    public AdaptiveStepper(Equations equations, Func<int, Node[]> allocate)
    {
        Equations = equations;
        graph = equations.Graph;
        stateCount = equations.Model.Changes.Count;
        Slots = allocate(stateCount + equations.Flows.Count + 3);
        values = Slots[..^3];
        time = Slots[^3];
        proposed = Slots[^2];
        tries = Slots[^1];
        changeTimes = ChangeTime.FindIn(graph, equations.Rates(equations.At(time, Period.Steps, values)), time);
        changeTimes.AddRange(equations.Model.Events.Select(jump => EventJumps.TimeOf(equations, jump)));
    }

    public Equations Equations { get; }

    public Node[] Slots { get; }

    public Node[] Controls => [proposed, tries];

    public Node[] Start(Node[] states, Node warmUp) =>
    [
        .. states,
        .. Equations.Flows.Select(_ => graph.Zero),
        graph.Subtract(graph.Zero, warmUp),
        graph.Constant(Equations.Model.Definition.DayLength / 4),
        graph.Zero,
    ];

    public Stepped Step(Period period, Node warmUp, Func<Node> isLive)
    {
        var inputs = period == Period.WarmUp ? Period.Origin : Period.Steps;
        var rowEnd = period == Period.WarmUp ? graph.Zero : graph.Leaf(Source.Clock, (int)Stage.End, Period.Steps);
        var isActive = graph.If(graph.Less(time, rowEnd), isLive(), graph.Zero);
        var soon = EventJumps.JustAfter(graph, time);
        var stop = changeTimes.Aggregate(rowEnd, (earliest, change) => graph.Smaller(earliest, change.NextAfter(graph, soon)));

        // A step that would leave only a sliver before the stop goes all the way.
        var room = graph.Subtract(stop, time);
        var reachesStop = graph.LessOrEqual(room, graph.Multiply(1.05, proposed));
        var length = graph.If(reachesStop, room, proposed);
        var end = graph.If(reachesStop, stop, graph.Add(time, proposed));
        var clearance = graph.Smaller(graph.Multiply(0.125, length), graph.Multiply(4, graph.Subtract(soon, time)));
        var (next, error) = DormandPrince.Step(Equations, inputs, values, time, length, clearance);
        next = [.. EventJumps.After(Equations, next[..stateCount], () => time, () => end, inputs), .. next[stateCount..]];

        var isGood = graph.LessOrEqual(error, graph.One);
        var isTaken = graph.If(isGood, isActive, graph.Zero);
        var newTime = graph.If(isTaken, end, time);
        var newLength = NextLength(length, error, isGood, reachesStop);
        var isStalled = graph.If(isGood, graph.Zero, graph.LessOrEqual(graph.Add(time, newLength), soon));
        return new(
        [
            .. values.Zip(next, (before, after) => graph.If(isTaken, after, before)),
            newTime,
            graph.If(isActive, newLength, proposed),
            graph.Add(tries, isActive),
        ])
        {
            IsUnfinished = graph.If(graph.Less(newTime, rowEnd), isActive, graph.Zero),
            IsExhausted = graph.If(graph.Less(graph.Leaf(Source.StepLimit), tries), isActive, graph.Zero),
            IsUndefined = graph.If(isStalled, isActive, graph.Zero),
        };
    }

    public Node[] AfterRow(Node[] slots) =>
    [
        .. slots[..stateCount],
        .. Equations.Flows.Select(_ => graph.Zero),
        slots[^3],
        slots[^2],
        graph.Subtract(slots[^1], graph.Constant(FreeStepsPerRow)),
    ];

    // The eighth root of the squared error stands for the usual tenth, since square roots are the same at every width and quick.
    private Node NextLength(Node length, Node error, Node isGood, Node reachesStop)
    {
        var root = graph.Apply(Operation.Sqrt, graph.Apply(Operation.Sqrt, graph.Apply(Operation.Sqrt, error)));
        var atLeastAFifth = graph.Larger(graph.Divide(graph.Constant(0.85), root), graph.Constant(0.2));
        var fitting = graph.Multiply(length, graph.Smaller(atLeastAFifth, graph.Constant(5)));

        // A good step that a stop cut short says nothing against the longer one that was proposed.
        return graph.If(graph.If(isGood, reachesStop, graph.Zero), graph.Larger(fitting, proposed), fitting);
    }
}
