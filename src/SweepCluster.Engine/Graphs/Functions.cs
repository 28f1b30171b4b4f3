using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Graphs;

internal static class Functions
{
    /// <summary>A built-in formula, such as a distribution's log density, as nodes.</summary>
    public static Node Call(this Graph graph, Function function, params IReadOnlyList<Node> arguments) =>
        function.Evaluate(arguments, graph.Constant, (operation, nodes) => graph.Apply(operation, nodes));
}
