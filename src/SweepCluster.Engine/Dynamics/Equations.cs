using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>
/// A model's equations on a clock that runs behind by one delay, with the flows that are read from them. A delayed output is read
/// from a whole simulation of its own, so a fit has one of these for each delay.
/// </summary>
internal sealed class Equations(
    Graph graph, BoundModel bound, Scope constant, Scope? projected, Node delay, IReadOnlyList<Series> flows, DelayMemory memory)
{
    public Graph Graph => graph;

    public Model Model => bound.Model;

    /// <summary>For formulas that have one value for the whole simulation.</summary>
    public Scope Constant => constant;

    /// <summary>The same under a projection's changes, which hold from the time <see cref="Source.Switch"/> on. Else null.</summary>
    public Scope? Projected => projected;

    public Node Delay => delay;

    public IReadOnlyList<Series> Flows => flows;

    public DelayMemory Memory => memory;

    /// <summary>The model's states, and after them what its delays hold.</summary>
    public int StateCount => Model.Changes.Count + memory.Length;

    /// <summary>Whether draws are made. Otherwise each is its mean.</summary>
    public bool IsRandom { get; init; }

    /// <inheritdoc cref="Scope.Draws"/>
    public DrawSet? Draws { get; private init; }

    /// <inheritdoc cref="Scope.StepLength"/>
    public Func<Node>? StepLength { get; private init; }

    /// <summary>Whether a projection's changes hold at a time.</summary>
    public static Node IsProjected(Graph graph, Node time) => graph.Apply(Operation.GreaterOrEqual, time, graph.Leaf(Source.Switch));

    /// <summary>The same equations within one step, at the start or at a row's end, with draws of their own.</summary>
    /// <param name="drawn">The values that <see cref="Model.DrawnLets"/> already have.</param>
    public Equations During(Func<Node>? stepLength, IEnumerable<Node>? drawn = null) =>
        new(graph, bound, constant, projected, delay, flows, memory)
        {
            IsRandom = IsRandom,
            Draws = new(graph, IsRandom) { Lets = Model.DrawnLets.Zip(drawn ?? []).ToDictionary() },
            StepLength = stepLength,
        };

    /// <summary>The moment at which the states are their initial formulas.</summary>
    public Scope AtStart(Node time) =>
        new(graph, bound) { Time = time, Override = constant.Override, Draws = Draws, StepLength = StepLength };

    public Scope At(Node clock, Period period, IReadOnlyList<Node> states) => At(clock, period, states, memory.Outflows(states));

    /// <summary>A step of a discrete model, from the states before it.</summary>
    public Scope InWholeStep(Node clock, Period period, IReadOnlyList<Node> states) =>
        memory.InWholeStep(delayed => At(clock, period, states, delayed));

    /// <summary>In continuous time, the rate of each state, and then the value of each flow.</summary>
    public Node[] Rates(Scope scope) =>
        [.. Model.Changes.Select(scope.Of), .. memory.Advance(scope), .. flows.Select(flow => scope.Of(flow.Value))];

    private Scope At(Node clock, Period period, IReadOnlyList<Node> states, Node[] delayed)
    {
        var time = graph.Subtract(clock, delay);
        return new(graph, bound)
        {
            Time = time,
            Period = period,
            States = states,
            Delayed = delayed,
            Override = parameter => ParameterAt(parameter, time),
            Draws = Draws,
            StepLength = StepLength,
        };
    }

    private Node ParameterAt(int parameter, Node time) => projected is null
        ? constant.Parameter(parameter)
        : graph.If(IsProjected(graph, time), projected.Parameter(parameter), constant.Parameter(parameter));
}
