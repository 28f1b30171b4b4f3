using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>
/// The rounding error of rates in which terms cancel, such as <c>1 - cases / size</c> at the end of an outbreak. No step is short enough
/// to remove it, so none is asked to.
/// </summary>
internal static class Cancellation
{
    /// <summary>A few units in the last place.</summary>
    private const double Rounding = 1e-15;

    /// <summary>The error of each rate, or null where nothing can cancel.</summary>
    /// <param name="clock">The time in the rates. It is newer than their states, whose own making is left out.</param>
    public static Node?[] ErrorsOf(Graph graph, Node[] rates, Node clock)
    {
        // The size of the terms that each node's rounding error is a share of.
        var sizes = new Dictionary<Node, Node>();
        bool IsInRates(Node node) => node.Id > clock.Id;
        Node Size(Node node) => sizes.GetValueOrDefault(node, graph.Zero);
        Node Scaled(Node node, Operation by, Node other) =>
            sizes.TryGetValue(node, out var size) ? graph.Apply(by, size, graph.Abs(other)) : graph.Zero;

        foreach (var node in Node.Reach(rates, expands: IsInRates, keeps: IsInRates).Where(node => node.Operation is not null))
        {
            var a = node.Arguments[0];
            var b = node.Arguments[^1];
            var size = node.Operation switch
            {
                // A difference of exactly 0, as that of two logistics long after their rise, has no error.
                _ when MayCancel(node) => graph.If(node, graph.Add(graph.Abs(a), graph.Add(Size(a), Size(b))), graph.Zero),
                Operation.Add => graph.Add(Size(a), Size(b)),
                Operation.Negate or Operation.Abs => Size(a),
                Operation.Multiply => graph.Add(Scaled(a, Operation.Multiply, b), Scaled(b, Operation.Multiply, a)),
                Operation.Divide => Scaled(a, Operation.Divide, b),
                Operation.Min or Operation.Max => graph.If(graph.Apply(Operation.Equal, node, a), Size(a), Size(b)),
                Operation.If => graph.If(a, Size(node.Arguments[1]), Size(b)),
                _ => graph.Zero,
            };
            if (size != graph.Zero)
            {
                sizes[node] = size;
            }
        }

        return Array.ConvertAll(rates, rate => sizes.TryGetValue(rate, out var size) ? graph.Multiply(Rounding, size) : null);
    }

    // Other sums, such as the long ones of a contact matrix, have terms of one sign.
    private static bool MayCancel(Node node) => node.Operation switch
    {
        Operation.Add => node.Arguments.Any(term => term.Operation == Operation.Negate || !term.DependsOn(Dependence.State)),
        var other => other == Operation.Subtract,
    };
}
