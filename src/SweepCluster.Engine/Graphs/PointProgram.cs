using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Graphs;

/// <summary>Works out nodes that do not change with time, such as parameters, for one point at a time. Thread-safe.</summary>
internal sealed class PointProgram
{
    private readonly List<Node> nodes;
    private readonly int[][] arguments;
    private readonly int[] results;

    public PointProgram(IReadOnlyList<Node> roots)
    {
        nodes = Node.Reach(roots);
        var places = nodes.Index().ToDictionary(node => node.Item, node => node.Index);
        arguments = [.. nodes.Select(node => Array.ConvertAll(node.Arguments, argument => places[argument]))];
        results = [.. roots.Select(root => places[root])];
    }

    /// <param name="leaves">Null if every leaf is an axis.</param>
    /// <param name="point">The value of each axis.</param>
    public double[] Run(ILeafValues? leaves, ReadOnlySpan<double> point)
    {
        var values = new double[nodes.Count];
        for (var i = 0; i < values.Length; i++)
        {
            var node = nodes[i];
            var (a, b, c) = node.Operation is null ? default : arguments[i].AsThree();
            values[i] = node.Leaf switch
            {
                { Source: Source.Axis } axis => point[axis.Index],
                { } leaf => leaves!.Scalar(leaf),
                _ when node.Subroutine is { } subroutine => subroutine.At(Gather(values, arguments[i])),
                _ => node.Constant ?? node.Operation!.Value.Apply(values[a], values[b], values[c]),
            };
        }

        return Gather(values, results);
    }

    private static double[] Gather(double[] values, int[] places) => Array.ConvertAll(places, place => values[place]);
}
