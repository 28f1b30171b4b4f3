using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>Unfolds the functions that take a whole array.</summary>
internal static class ArrayFunctions
{
    /// <summary>
    /// With these an eigenvalue that stands apart is exact, and one in a tie has six or seven digits. With many more, the powers of a
    /// triangular matrix would underflow.
    /// </summary>
    private const int Squarings = 26;

    /// <exception cref="JobException">A fixed matrix has a negative entry.</exception>
    public static Node Apply(Graph graph, Term.OfArray call, Node[] arguments, Formula formula) => call.Function switch
    {
        ArrayFunction.Interpolate => Interpolate(graph, arguments[..^1], arguments[^1]),
        _ when arguments.FirstOrDefault(entry => entry.Constant < 0) is { } negative => throw new JobException(
            formula.Place with { Offset = call.Offset },
            $"largest_eigenvalue needs a matrix with no entry below 0, and this one has {negative.Constant:G6}."),
        _ => Eigenvalue(graph, arguments),
    };

    // Each knot has a weight. Where the place depends on the time alone these are tables, and a step only multiplies and adds.
    // Adaptive steps see three switches, at the floor and the two ends, however many knots there are.
    private static Node Interpolate(Graph graph, Node[] knots, Node place)
    {
        var last = graph.Constant(knots.Length);
        var within = graph.If(graph.Less(place, graph.One), graph.One, graph.If(graph.LessOrEqual(last, place), last, place));
        var before = graph.Apply(Operation.Floor, within);
        var share = graph.Subtract(within, before);
        Node Follows(int knot) => graph.Apply(Operation.Equal, before, graph.Constant(knot));
        Node Weight(int knot)
        {
            // For the first knot this is 0, but NaN if the place is.
            var otherwise = knot == 1 ? graph.Multiply(0, share) : graph.If(Follows(knot - 1), share, graph.Zero);
            return graph.If(Follows(knot), graph.Subtract(graph.One, share), otherwise);
        }

        return knots.Select((value, i) => (Value: value, Weight: Weight(i + 1)))
            .Where(knot => knot.Weight != graph.Zero)
            .Select(knot => graph.Multiply(knot.Weight, knot.Value))
            .Aggregate(graph.Add);
    }

    private static Node Eigenvalue(Graph graph, Node[] entries)
    {
        var nodes = Node.Reach(entries, expands: node => node.Draw is null);
        var changing = nodes.FindAll(node => node.DependsOn(Dependence.Time | Dependence.State));
        if (changing.Count == 0)
        {
            Node[] leaves = [.. nodes.Where(node => node.Leaf is not null)];
            return graph.Invoke(new LargestEigenvalue(entries, leaves), leaves);
        }

        // A matrix of parameters has one value before a projection begins, and another from then on.
        var begun = changing.Find(node => node.Arguments is [_, { Leaf.Source: Source.Switch }]);
        if (begun is not null && Node.Reach(entries, expands: node => node != begun).TrueForAll(node => !IsChangingSource(node)))
        {
            Node Given(Node outcome) => Eigenvalue(graph, graph.Copy(entries, new Dictionary<Node, Node> { [begun] = outcome }));
            return graph.If(begun, Given(graph.One), Given(graph.Zero));
        }

        return BySquaring(graph, entries);
    }

    private static bool IsChangingSource(Node node) => node.Operation is null && node.DependsOn(Dependence.Time | Dependence.State);

    /// <summary>
    /// For a matrix that changes within a kernel's loop. The sum of the entries of its m-th power grows as the m-th power of the
    /// eigenvalue (Gelfand's formula). Each square is scaled to a sum of 1, and the result is put together from those scales.
    /// </summary>
    private static Node BySquaring(Graph graph, Node[] entries)
    {
        var size = (int)Math.Sqrt(entries.Length);
        Node Sum(IEnumerable<Node> terms) => terms.Aggregate(graph.Zero, graph.Add);
        Node Product(Node a, Node b) => a == graph.Zero || b == graph.Zero ? graph.Zero : graph.Multiply(a, b);

        var power = entries;
        var scales = new Stack<Node>([Sum(power)]);
        for (var round = 0; round < Squarings; round++)
        {
            var inverse = graph.If(scales.Peek(), graph.Divide(graph.One, scales.Peek()), graph.Zero);
            var scaled = Array.ConvertAll(power, entry => Product(inverse, entry));
            Node Entry(int row, int column) =>
                Sum(Enumerable.Range(0, size).Select(k => Product(scaled[row * size + k], scaled[k * size + column])));
            power = [.. Enumerable.Range(0, entries.Length).Select(i => Entry(i / size, i % size))];
            scales.Push(Sum(power));
        }

        // The last scale has no root, which makes this the ratio of the last two powers' sums. Their constant factor cancels.
        var root = graph.Multiply(scales.Pop(), scales.Pop());
        root = scales.Aggregate(root, (inner, scale) => graph.Multiply(scale, graph.Apply(Operation.Sqrt, inner)));
        return graph.If(graph.Less(entries.Aggregate(graph.Smaller), graph.Zero), graph.Constant(double.NaN), root);
    }
}
