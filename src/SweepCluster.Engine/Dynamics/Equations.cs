using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>
/// A model's equations on a clock that runs behind by one delay, with the flows that are read from them. A delayed output is read
/// from a whole simulation of its own, so a fit has one of these for each delay.
/// </summary>
/// <param name="parameterAt">A parameter's value at a time, which differs from its binding only in a projection.</param>
internal sealed class Equations(
    Graph graph, BoundModel bound, Scope constant, Node delay, IReadOnlyList<Series> flows, Func<int, Node, Node> parameterAt)
{
    public Graph Graph => graph;

    public Model Model => bound.Model;

    /// <summary>For formulas that have one value for the whole simulation.</summary>
    public Scope Constant => constant;

    public Node Delay => delay;

    public IReadOnlyList<Series> Flows => flows;

    public Scope At(Node clock, Period period, IReadOnlyList<Node> states)
    {
        var time = graph.Subtract(clock, delay);
        return new(graph, bound) { Time = time, Period = period, States = states, Override = parameter => parameterAt(parameter, time) };
    }

    /// <summary>The change of each state, and then the value of each flow.</summary>
    public Node[] Rates(Scope scope) => [.. Model.Changes.Concat(flows.Select(flow => flow.Value)).Select(scope.Of)];
}
