using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Dynamics;

/// <summary>Steps that are the same in every lane: whole ones in discrete time, and Runge-Kutta steps in continuous time.</summary>
internal sealed class FixedStepper(Equations equations, Timeline timeline, Func<int, Node[]> allocate) : IStepper
{
    private readonly Graph graph = equations.Graph;
    private readonly int stateCount = equations.Model.Changes.Count;

    public Equations Equations => equations;

    public Node[] Slots { get; } = allocate(equations.Model.Changes.Count + equations.Flows.Count);

    private Node[] States => Slots[..stateCount];

    private Node[] Amounts => Slots[stateCount..];

    public Node[] Start(Node[] states, Node warmUp) => [.. states, .. Amounts.Select(_ => graph.Zero)];

    public Stepped Step(Period period, Node warmUp, Func<Node> isLive) => new(period == Period.WarmUp ? WarmUpStep(warmUp) : RowStep());

    public Node[] AfterRow() => [.. States, .. Amounts.Select(_ => graph.Zero)];

    // The warm-up takes a fixed number of steps, whose length differs from lane to lane.
    private Node[] WarmUpStep(Node warmUp)
    {
        Node Clock(Stage stage) => graph.Multiply(graph.Leaf(Source.Clock, (int)stage, Period.WarmUp), warmUp);

        var length = graph.Divide(warmUp, graph.Constant(timeline.WarmUpSteps));
        var next = RungeKutta.Step(equations, States, length, (stage, at) => equations.At(Clock(stage), Period.Origin, at));
        var states = EventJumps.After(equations, next[..stateCount], () => Clock(Stage.Start), () => Clock(Stage.End), Period.Origin);
        return [.. states, .. Amounts];
    }

    private Node[] RowStep()
    {
        Node Clock(Stage stage) => graph.Leaf(Source.Clock, (int)stage, Period.Steps);
        Scope During(Stage stage, Node[] at) => equations.At(Clock(stage), Period.Steps, at);

        var next = equations.Model.IsContinuous
            ? RungeKutta.Step(equations, States, StepLength(), During)
            : WholeStep(During(Stage.End, States));
        var states = EventJumps.After(equations, next[..stateCount], () => Clock(Stage.Start), () => Clock(Stage.End), Period.Steps);
        var gains = next[stateCount..];
        return [.. states, .. timeline.StepsPerRow == 1 ? gains : Amounts.Zip(gains, graph.Add)];
    }

    private Node StepLength() => timeline.RowLength is { } length
        ? graph.Constant(length / timeline.StepsPerRow)
        : graph.Leaf(Source.StepLength, 0, Period.Steps);

    private Node[] WholeStep(Scope scope) =>
    [
        .. States.Zip(equations.Model.Changes.Select(scope.Of), graph.Add),
        .. equations.Flows.Select(flow => scope.Of(flow.Value)),
    ];
}
