using SweepCluster.Engine.Formulas;

namespace SweepCluster.Engine.Compiler;

/// <summary>Makes nodes, each once, and folds what it can without changing a digit. Not thread-safe.</summary>
internal sealed class Graph
{
    private readonly Dictionary<object, Node> nodes = [];

    public Node Zero => Constant(0);

    public Node One => Constant(1);

    public Node Constant(double value) =>
        Find(BitConverter.DoubleToInt64Bits(value), id => new() { Id = id, Constant = value });

    public Node Leaf(Source source, int index = 0, Period period = Period.Origin)
    {
        var leaf = new Leaf(source, index, period);
        return Find(leaf, id => new() { Id = id, Leaf = leaf, Dependence = leaf.Dependence });
    }

    public Node Apply(Operation operation, params Node[] arguments)
    {
        var (a, b, c) = (arguments[0], arguments[Math.Min(1, arguments.Length - 1)], arguments[^1]);
        return Fold(operation, a, b, c) ?? Find(
            new Call(operation, a, b, c),
            id => new() { Id = id, Operation = operation, Arguments = arguments, Dependence = Node.DependenceOf(arguments) });
    }

    public Node Add(Node a, Node b) => Apply(Operation.Add, a, b);

    public Node Subtract(Node a, Node b) => Apply(Operation.Subtract, a, b);

    public Node Multiply(Node a, Node b) => Apply(Operation.Multiply, a, b);

    public Node Negate(Node a) => Apply(Operation.Negate, a);

    public Node If(Node condition, Node then, Node otherwise) => Apply(Operation.If, condition, then, otherwise);

    public Node All(IEnumerable<Node> conditions) => conditions.Aggregate(One, (all, next) => If(next, all, Zero));

    private Node? Fold(Operation operation, Node a, Node b, Node c) => (operation, a.Constant, b.Constant, c.Constant) switch
    {
        (_, { } x, { } y, { } z) => Constant(operation.Apply(x, y, z)),
        (Operation.If, { } condition, _, _) => condition != 0 ? b : c,
        (Operation.If, _, _, _) when b == c => b,
        (Operation.Add, 0, _, _) or (Operation.Multiply, 1, _, _) => b,
        (Operation.Add or Operation.Subtract, _, 0, _) => a,
        (Operation.Multiply or Operation.Divide or Operation.Power, _, 1, _) => a,
        (Operation.Power, _, 2, _) => Multiply(a, a),
        (Operation.Multiply, 0, _, _) when IsFinite(b) => Zero,
        (Operation.Multiply, _, 0, _) when IsFinite(a) => Zero,
        (Operation.Negate, _, _, _) when a.Operation == Operation.Negate => a.Arguments[0],
        _ => null,
    };

    // A job's own numbers are checked. Anything computed may be infinite, and 0 times that is not 0.
    private static bool IsFinite(Node node) => node.Leaf is { Source: not Source.Slot };

    private Node Find(object key, Func<int, Node> create)
    {
        if (!nodes.TryGetValue(key, out var node))
        {
            nodes.Add(key, node = create(nodes.Count));
        }

        return node;
    }

    private sealed record Call(Operation Operation, Node A, Node B, Node C);
}
