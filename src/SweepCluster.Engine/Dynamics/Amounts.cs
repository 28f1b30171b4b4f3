using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>Multiplies rates by a step's length, and cancels that where a rate is a count over it. Whole numbers then stay whole.</summary>
internal sealed class Amounts
{
    private readonly Graph graph;
    private readonly Node length;

    // For each node in which the length cancels, its product with the length.
    private readonly Dictionary<Node, Node> cancelled = [];

    public Amounts(Graph graph, IEnumerable<Node> rates, Node length)
    {
        this.graph = graph;
        this.length = length;
        foreach (var node in Node.Reach(rates, expands: node => node.Draw is null, keeps: node => node.Operation is not null))
        {
            if (Cancel(node) is { } amount)
            {
                cancelled[node] = amount;
            }
        }
    }

    /// <summary>What one of the rates adds in a step through which it stays the same.</summary>
    public Node Of(Node rate) => cancelled.GetValueOrDefault(rate) ?? graph.Multiply(rate, length);

    private Node? Cancel(Node node) => (node.Operation!.Value, node.Arguments) switch
    {
        (Operation.Divide, [var count, var divisor]) when divisor == length => count,
        _ when !node.Arguments.Any(cancelled.ContainsKey) => null,
        (Operation.Add or Operation.Subtract or Operation.Negate, var terms) => graph.Apply(node.Operation.Value, [.. terms.Select(Of)]),
        (Operation.Multiply or Operation.Divide, [var a, var b]) when cancelled.ContainsKey(a) =>
            graph.Apply(node.Operation.Value, Of(a), b),
        (Operation.Multiply, [var a, var b]) => graph.Multiply(a, Of(b)),
        (Operation.If, [var condition, var a, var b]) => graph.If(condition, Of(a), Of(b)),
        _ => null,
    };
}
