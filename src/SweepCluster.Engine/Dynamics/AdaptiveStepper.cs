using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>
/// Dormand-Prince steps whose length each lane chooses for itself, so that a point's digits never depend on its neighbours. Steps end
/// on every row, event and switch of a formula of time. The time is a smooth slot, so the time of a switch has an exact derivative.
/// </summary>
internal sealed class AdaptiveStepper : IStepper
{
    /// <summary>Steps that each row may try without counting toward the limit, so that the limit suits a series of any length.</summary>
    public const double FreeStepsPerRow = 10;

    /// <summary>
    /// No step is forced under this strain. A very short step leaves its squared error as strain: next to none before a jump, where the
    /// rates are ordinary, but far more before a pole.
    /// </summary>
    private const double MostStrain = 1e-12;

    /// <summary>Allows three forced steps in a row, which cross a jump. A state that is held at a threshold takes more.</summary>
    private const double StrainOfForcing = 0.4 * MostStrain;

    /// <summary>A flow starts again on every row and feeds nothing, so it matters only above this share of its largest amount.</summary>
    private const double SmallFlow = 1e-6;

    private readonly Graph graph;
    private readonly Timeline timeline;
    private readonly int stateCount;

    // The states and then the flows' amounts, whether each is grown, each flow's largest amount, and an age: see ErrorControl.
    private readonly Node[] values;
    private readonly Node[] grown;
    private readonly Node[] largest;
    private readonly Node age;

    // The time on the clock, the length of the next step, the steps tried, and the strain that the last steps left.
    private readonly Node time;
    private readonly Node proposed;
    private readonly Node tries;
    private readonly Node strain;

    public AdaptiveStepper(Equations equations, Timeline timeline, Func<int, Node[]> allocate)
    {
        Equations = equations;
        graph = equations.Graph;
        this.timeline = timeline;
        stateCount = equations.StateCount;
        values = allocate(stateCount + equations.Flows.Count);
        grown = allocate(values.Length);
        largest = allocate(equations.Flows.Count);
        age = allocate(1)[0];
        time = allocate(1)[0];
        proposed = allocate(1)[0];
        strain = allocate(1)[0];
        tries = allocate(1)[0];
        Slots = [.. values, time, .. Controls];
    }

    public Equations Equations { get; }

    public Node[] Slots { get; }

    public Node[] Controls => [.. grown, age, proposed, strain, .. largest, tries];

    public Node? Tries => tries;

    private double DayLength => Equations.Model.Definition.DayLength;

    public Node[] Start(Node[] states, Node warmUp) =>
    [
        .. states,
        .. Equations.Flows.Select(_ => graph.Zero),
        graph.Subtract(graph.Zero, warmUp),
        .. grown.Select(_ => graph.One),
        graph.Constant(DayLength),
        graph.Constant(DayLength / 4),
        graph.Zero,
        .. largest.Select(_ => graph.Zero),
        graph.Zero,
    ];

    public Stepped Step(Period period, Node warmUp, Func<Node> isLive)
    {
        Node Clock(Stage stage) => graph.Leaf(Source.Clock, (int)stage, Period.Steps);

        var inputs = period == Period.WarmUp ? Period.Origin : Period.Steps;
        var rowEnd = period == Period.WarmUp ? graph.Zero : Clock(Stage.End);
        var rowLength = period == Period.WarmUp ? warmUp : graph.Subtract(rowEnd, Clock(Stage.Start));
        var isActive = graph.If(graph.Less(time, rowEnd), isLive(), graph.Zero);
        var soon = EventJumps.JustAfter(graph, time);
        var shortest = graph.Subtract(soon, time);
        var stop = StopsAfter(soon, inputs).Aggregate(rowEnd, graph.Smaller);

        // A step that would leave only a sliver before the stop goes all the way.
        var room = graph.Subtract(stop, time);
        var reachesStop = graph.LessOrEqual(room, graph.Multiply(1.05, proposed));
        var length = graph.If(reachesStop, room, proposed);
        var end = graph.If(reachesStop, stop, graph.Add(time, proposed));
        var clearance = graph.Smaller(graph.Multiply(0.125, length), graph.Multiply(4, shortest));
        var trial = DormandPrince.Step(Equations, inputs, values, time, length, clearance);
        var next = Array.ConvertAll(trial, value => value.After);
        next = [.. EventJumps.After(Equations, next[..stateCount], () => time, () => end, inputs), .. next[stateCount..]];

        var mature = graph.Smaller(rowLength, graph.Constant(DayLength));
        ErrorControl control = new(graph) { Age = age, Length = length, Proposed = proposed, Shortest = shortest, MatureAge = mature };
        Node[] floors =
        [
            .. Equations.Model.Changes.Select(_ => graph.Zero),
            .. Equations.Memory.Sizes(next),
            .. largest.Select(amount => graph.Multiply(SmallFlow, amount)),
        ];
        var weighed = trial.Select((value, i) => control.Weigh(value, grown[i], floors[i])).ToList();
        var squares = weighed.Select(value => value.Square).Aggregate(graph.Zero, graph.Add);
        var tolerance = graph.Leaf(Source.Tolerance);
        var counted = Math.Max(1, values.Length - Equations.Memory.Length);
        var meanSquare = graph.Divide(squares, graph.Multiply(counted, graph.Multiply(tolerance, tolerance)));
        var isGood = graph.LessOrEqual(meanSquare, graph.One);

        // Where a rate jumps at a state's threshold, even the shortest step can miss the tolerance. It is then forced.
        var isStuck = graph.If(isGood, graph.Zero, graph.If(control.CanShorten, graph.Zero, isActive));
        var isDefined = graph.Less(graph.One, meanSquare);
        var isForced = graph.If(graph.Less(strain, graph.Constant(MostStrain)), graph.If(isDefined, isStuck, graph.Zero), graph.Zero);
        var isTaken = graph.If(isGood, isActive, isForced);
        var strainIfGood = graph.If(control.IsVeryShort, meanSquare, graph.Zero);
        Node Taken(Node before, Node after) => graph.If(isTaken, after, before);
        return new(
        [
            .. values.Zip(next, Taken),
            Taken(time, end),
            .. grown.Zip(weighed.Select(value => value.IsGrown), Taken),
            Taken(age, control.AgeAfter),
            graph.If(isActive, graph.Larger(NextLength(length, meanSquare, isGood, reachesStop), shortest), proposed),
            Taken(strain, graph.If(isForced, graph.Add(strain, graph.Constant(StrainOfForcing)), strainIfGood)),
            .. largest,
            graph.Add(tries, isActive),
        ])
        {
            IsUnfinished = graph.If(graph.Less(Taken(time, end), rowEnd), isActive, graph.Zero),
            IsExhausted = graph.If(graph.Less(graph.Leaf(Source.StepLimit), tries), isActive, graph.Zero),
            IsStalled = graph.If(isForced, graph.Zero, isStuck),
        };
    }

    public Node[] AfterRow() =>
    [
        .. values[..stateCount],
        .. Equations.Flows.Select(_ => graph.Zero),
        time,
        .. grown,
        age,
        proposed,
        strain,
        .. largest.Zip(values[stateCount..], (before, amount) => graph.Larger(graph.Abs(amount), before)),
        graph.Subtract(tries, graph.Constant(FreeStepsPerRow * timeline.StepsPerRow)),
    ];

    private IEnumerable<Node> StopsAfter(Node soon, Period inputs)
    {
        var formulas = new TimeFormulas(graph, Equations.Rates(Equations.At(soon, inputs, values)), soon);
        var events = Equations.Model.Events.Select(jump => EventJumps.NextAfter(Equations, jump, soon));
        return formulas.NextSwitches().Concat(events).Distinct();
    }

    // The eighth root of the squared error stands for the usual tenth, since square roots are the same at every width and quick.
    private Node NextLength(Node length, Node meanSquare, Node isGood, Node reachesStop)
    {
        var root = graph.Apply(Operation.Sqrt, graph.Apply(Operation.Sqrt, graph.Apply(Operation.Sqrt, meanSquare)));
        var atLeastAFifth = graph.Larger(graph.Divide(graph.Constant(0.85), root), graph.Constant(0.2));
        var fitting = graph.Multiply(length, graph.Smaller(atLeastAFifth, graph.Constant(5)));

        // A good step that a stop cut short says little of longer ones: a guess from it overshoots, and wastes the next step.
        return graph.If(graph.If(isGood, reachesStop, graph.Zero), proposed, fitting);
    }
}
