using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>
/// A model's equations on a clock that runs behind by one delay, with the flows that are read from them. A delayed output is read
/// from a whole simulation of its own, so a fit has one of these for each delay.
/// </summary>
internal sealed class Equations(Graph graph, BoundModel bound, Scope constant, Scope? projected, Node delay, IReadOnlyList<Series> flows)
{
    public Graph Graph => graph;

    public Model Model => bound.Model;

    /// <summary>For formulas that have one value for the whole simulation.</summary>
    public Scope Constant => constant;

    /// <summary>The same under a projection's changes, which hold from the time <see cref="Source.Switch"/> on. Else null.</summary>
    public Scope? Projected => projected;

    public Node Delay => delay;

    public IReadOnlyList<Series> Flows => flows;

    /// <summary>Whether draws are made. Otherwise each is its mean.</summary>
    public bool IsRandom { get; init; }

    /// <inheritdoc cref="Scope.Drawing"/>
    public Drawing? Drawing { get; private init; }

    /// <inheritdoc cref="Scope.StepLength"/>
    public Func<Node>? StepLength { get; private init; }

    /// <summary>The same equations within one step, at the start or at a row's end, with draws of their own.</summary>
    /// <param name="drawn">The values that <see cref="Model.DrawnLets"/> already have.</param>
    public Equations During(Func<Node>? stepLength, IEnumerable<Node>? drawn = null) => new(graph, bound, constant, projected, delay, flows)
    {
        IsRandom = IsRandom,
        Drawing = new(graph, IsRandom) { Lets = Model.DrawnLets.Zip(drawn ?? []).ToDictionary() },
        StepLength = stepLength,
    };

    /// <summary>The moment at which the states are their initial formulas.</summary>
    public Scope AtStart(Node time) => new(graph, bound) { Time = time, Drawing = Drawing, StepLength = StepLength };

    public Scope At(Node clock, Period period, IReadOnlyList<Node> states)
    {
        var time = graph.Subtract(clock, delay);
        return new(graph, bound)
        {
            Time = time,
            Period = period,
            States = states,
            Override = parameter => ParameterAt(parameter, time),
            Drawing = Drawing,
            StepLength = StepLength,
        };
    }

    /// <summary>The change of each state, and then the value of each flow.</summary>
    public Node[] Rates(Scope scope) => [.. Model.Changes.Concat(flows.Select(flow => flow.Value)).Select(scope.Of)];

    private Node ParameterAt(int parameter, Node time) => projected is null
        ? constant.Parameter(parameter)
        : graph.If(
            graph.Apply(Operation.GreaterOrEqual, time, graph.Leaf(Source.Switch)),
            projected.Parameter(parameter),
            constant.Parameter(parameter));
}
