using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>A delay in whole steps. Its value d is the amount that comes out d steps after the last one.</summary>
/// <remarks>A delay of d steps has the chance between d - ½ and d + ½. The first and the last have the tails too.</remarks>
internal sealed class DiscreteDelay : IDelayLine
{
    private readonly Graph graph;
    private readonly Node[] chances;

    /// <param name="length">At least 2.</param>
    /// <param name="waitsAStep">Whether the chance of 0 steps goes to 1 step.</param>
    public DiscreteDelay(Graph graph, Distribution distribution, Node[] arguments, int length, bool waitsAStep)
    {
        Node UpTo(int steps) => steps switch
        {
            _ when steps < (waitsAStep ? 1 : 0) => graph.Zero,
            _ when steps == length - 1 => graph.One,
            _ => graph.Call(distribution.Cumulative, [.. arguments, graph.Constant(steps + 0.5)]),
        };

        this.graph = graph;
        Node[] sums = [.. Enumerable.Range(-1, length + 1).Select(UpTo)];

        // Far in a tail, rounding could leave a chance below 0.
        chances = [.. sums.Skip(1).Zip(sums, (upTo, before) => graph.Apply(Operation.Max, graph.Subtract(upTo, before), graph.Zero))];
    }

    public int Length => chances.Length;

    public Node Outflow(Node[] held) => held[0];

    public Node[] Advance(Node[] held, Node inflow) =>
        [.. held.Skip(1).Append(graph.Zero).Select((due, steps) => graph.Add(due, Share(inflow, steps)))];

    /// <summary>The part of a step's inflow that comes out so many steps later.</summary>
    public Node Share(Node inflow, int steps) => chances[steps] == graph.Zero ? graph.Zero : graph.Multiply(chances[steps], inflow);
}
