using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>Steps that are the same in every lane: whole ones in discrete time, and Runge-Kutta steps in continuous time.</summary>
/// <remarks>Its last slots hold the lets that a step has drawn, for the row at its end.</remarks>
internal sealed class FixedStepper(Equations equations, Timeline timeline, Func<int, Node[]> allocate) : IStepper
{
    private readonly Graph graph = equations.Graph;
    private readonly int stateCount = equations.StateCount;

    public Equations Equations => equations;

    public Node[] Slots { get; } = allocate(equations.StateCount + equations.Flows.Count + equations.Model.DrawnLets.Count);

    public Func<Node>? UsualStep => timeline.RowLength is null ? null : StepLength;

    private int FirstDrawn => stateCount + equations.Flows.Count;

    private Node[] States => Slots[..stateCount];

    private Node[] Amounts => Slots[stateCount..FirstDrawn];

    public Node[] Start(Node[] states, Node warmUp) => [.. states, .. Slots[stateCount..].Select(_ => graph.Zero)];

    public Stepped Step(Period period, Node warmUp, Func<Node> isLive) => period == Period.WarmUp ? new(WarmUpStep(warmUp)) : RowStep();

    public Equations AtRow(Node[] slots) => equations.During(StepLength, slots[FirstDrawn..]);

    public Node[] AfterRow() => Start(States, graph.Zero);

    // The warm-up takes a fixed number of steps, whose length differs from lane to lane.
    private Node[] WarmUpStep(Node warmUp)
    {
        var isContinuous = equations.Model.IsContinuous;
        Node Clock(Stage stage)
        {
            var time = graph.Multiply(graph.Leaf(Source.Clock, (int)stage, Period.WarmUp), warmUp);
            return isContinuous ? time : graph.Apply(Operation.Floor, graph.Add(time, graph.Constant(0.5)));
        }

        var length = graph.Divide(warmUp, graph.Constant(timeline.WarmUpSteps));
        var step = equations.During(() => length);
        var next = isContinuous
            ? RungeKutta.Step(step, States, length, (stage, at) => step.At(Clock(stage), Period.Origin, at))
            : WholeStep(step.InWholeStep(Clock(Stage.End), Period.Origin, States));
        var states = EventJumps.After(step, next[..stateCount], () => Clock(Stage.Start), () => Clock(Stage.End), Period.Origin);
        return [.. states, .. Slots[stateCount..]];
    }

    private Stepped RowStep()
    {
        var model = equations.Model;
        var step = equations.During(StepLength);
        Node Clock(Stage stage) => graph.Leaf(Source.Clock, (int)stage, Period.Steps);
        Scope During(Stage stage, Node[] at) =>
            model.IsContinuous ? step.At(Clock(stage), Period.Steps, at) : step.InWholeStep(Clock(Stage.End), Period.Steps, at);

        // What a flow draws is drawn from the states before the step, whether or not that flow is observed.
        if (model.DrawnLets.Count > 0)
        {
            _ = model.Flows.Select(During(Stage.Early, States).Of).ToList();
        }

        var next = model.IsContinuous ? RungeKutta.Step(step, States, StepLength(), During) : WholeStep(During(Stage.End, States));
        var states = EventJumps.After(step, next[..stateCount], () => Clock(Stage.Start), () => Clock(Stage.End), Period.Steps);
        var gains = next[stateCount..];
        Node[] slots =
        [
            .. states,
            .. timeline.StepsPerRow == 1 ? gains : Amounts.Zip(gains, graph.Add),
            .. model.DrawnLets.Select(let => step.Draws!.Lets[let]),
        ];
        return new(slots) { Draws = step.Draws };
    }

    private Node StepLength() => timeline.RowLength is { } length
        ? graph.Constant(length / timeline.StepsPerRow)
        : graph.Leaf(Source.StepLength, 0, Period.Steps);

    private Node[] WholeStep(Scope scope) =>
    [
        .. States.Zip(equations.Model.Changes.Select(scope.Of), graph.Add),
        .. equations.Memory.Advance(scope),
        .. equations.Flows.Select(flow => scope.Of(flow.Value)),
    ];
}
