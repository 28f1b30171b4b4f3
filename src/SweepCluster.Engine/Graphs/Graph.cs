using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Graphs;

/// <summary>Makes each distinct node once (hash-consing), and folds what it can without changing a digit. Not thread-safe.</summary>
internal sealed class Graph
{
    /// <summary>So many nodes take about 2 MB.</summary>
    private const int NodesBetweenHeapChecks = 1 << 14;

    private readonly Dictionary<long, Node> constantsByBits = [];
    private readonly Dictionary<Leaf, Node> leaves = [];
    private readonly HashSet<Node> operations = new(new SameOperation());
    private readonly Dictionary<(Draw, string Arguments), Node> draws = [];
    private readonly Dictionary<(Subroutine, NodeList), Node> calls = [];
    private readonly Graph? parent;
    private readonly int firstId;
    private bool isFrozen;

    public Graph()
    {
    }

    private Graph(Graph parent)
    {
        this.parent = parent;
        firstId = parent.NextId;
        UnimodalTerms = new(parent.UnimodalTerms);
    }

    public Node Zero => field ??= Constant(0);

    public Node One => field ??= Constant(1);

    /// <summary>The nodes that are known to be unimodal terms.</summary>
    public Dictionary<Node, UnimodalTerm> UnimodalTerms { get; } = [];

    /// <summary>Above the id of every node so far.</summary>
    public int NextId => firstId + constantsByBits.Count + leaves.Count + operations.Count + draws.Count + calls.Count;

    /// <summary>
    /// A graph that has this one's nodes and adds its own. This one can gain no more, so what a pass makes in its fork, and the order
    /// of the ids that it gives out, never depend on which other passes have run.
    /// </summary>
    public Graph Fork()
    {
        isFrozen = true;
        return new(this);
    }

    public Node Constant(double value)
    {
        var bits = BitConverter.DoubleToInt64Bits(value);
        return Find(bits, graph => graph.constantsByBits) ?? (constantsByBits[bits] = new() { Id = NewId(), Constant = value });
    }

    public Node Leaf(Source source, int index = 0, Period period = Period.Origin)
    {
        var leaf = new Leaf(source, index, period);
        return Find(leaf, graph => graph.leaves) ?? (leaves[leaf] = new() { Id = NewId(), Leaf = leaf, Dependence = leaf.Dependence });
    }

    /// <summary>Never folded, and never merged with a draw of another place.</summary>
    public Node Draw(Draw draw, params Node[] arguments)
    {
        var key = (draw, string.Join(' ', arguments.Select(argument => argument.Id)));
        var dependence = Dependence.State | Node.DependenceOf(arguments);
        return Find(key, graph => graph.draws)
            ?? (draws[key] = new() { Id = NewId(), Draw = draw, Arguments = arguments, Dependence = dependence });
    }

    /// <param name="arguments">None may depend on the time or the state.</param>
    public Node Invoke(Subroutine subroutine, Node[] arguments)
    {
        if (Array.TrueForAll(arguments, argument => argument.Constant is not null))
        {
            return Constant(subroutine.At(Array.ConvertAll(arguments, argument => argument.Constant!.Value)));
        }

        var key = (subroutine, new NodeList(arguments));
        return Find(key, graph => graph.calls) ?? (calls[key] = new()
        {
            Id = NewId(),
            Operation = Operation.Subroutine,
            Subroutine = subroutine,
            Arguments = arguments,
            Dependence = Node.DependenceOf(arguments),
        });
    }

    /// <summary>Makes formulas that have no draw anew in this graph, with other nodes in the place of some of theirs.</summary>
    public Node[] Copy(Node[] formulas, IReadOnlyDictionary<Node, Node> replaced)
    {
        var copies = new Dictionary<Node, Node>(replaced);
        bool IsKept(Node node) => !replaced.ContainsKey(node);
        foreach (var node in Node.Reach(formulas, IsKept, IsKept))
        {
            var arguments = Array.ConvertAll(node.Arguments, argument => copies[argument]);
            copies[node] = node switch
            {
                { Constant: { } constant } => Constant(constant),
                { Leaf: { } leaf } => Leaf(leaf.Source, leaf.Index, leaf.Period),
                { Subroutine: { } subroutine } => Invoke(subroutine, arguments),
                _ => Apply(node.Operation!.Value, arguments),
            };
        }

        return Array.ConvertAll(formulas, formula => copies[formula]);
    }

    public Node Apply(Operation operation, params ReadOnlySpan<Node> arguments)
    {
        var (a, b, c) = (arguments[0], arguments[arguments.Length / 2], arguments[^1]);
        if (Fold(operation, a, b, c) is { } folded)
        {
            return folded;
        }

        var dependence = a.Dependence | b.Dependence | c.Dependence;
        var node = new Node { Id = NextId, Operation = operation, Arguments = [.. arguments], Dependence = dependence };

        // A graph holds no operation on the nodes of its forks.
        var newest = Math.Max(a.Id, Math.Max(b.Id, c.Id));
        for (var graph = this; graph is not null && newest < graph.NextId; graph = graph.parent)
        {
            if (graph.operations.TryGetValue(node, out var known))
            {
                return known;
            }
        }

        RequireUnfrozen();
        operations.Add(node);
        return node;
    }

    public Node Add(Node a, Node b) => Apply(Operation.Add, a, b);

    public Node Subtract(Node a, Node b) => Apply(Operation.Subtract, a, b);

    public Node Multiply(Node a, Node b) => Apply(Operation.Multiply, a, b);

    public Node Multiply(double a, Node b) => Multiply(Constant(a), b);

    public Node Divide(Node a, Node b) => Apply(Operation.Divide, a, b);

    public Node Negate(Node a) => Apply(Operation.Negate, a);

    public Node Log(Node a) => Apply(Operation.Log, a);

    public Node Abs(Node a) => Apply(Operation.Abs, a);

    public Node Less(Node a, Node b) => Apply(Operation.Less, a, b);

    public Node LessOrEqual(Node a, Node b) => Apply(Operation.LessOrEqual, a, b);

    public Node If(Node condition, Node then, Node otherwise) => Apply(Operation.If, condition, then, otherwise);

    /// <summary>The smaller of two values. Where they are equal, or either is NaN, it is the second.</summary>
    public Node Smaller(Node a, Node b) => If(Less(a, b), a, b);

    /// <summary>The larger of two values. Where they are equal, or either is NaN, it is the second.</summary>
    public Node Larger(Node a, Node b) => If(Less(b, a), a, b);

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

    private Node? Find<TKey>(TKey key, Func<Graph, Dictionary<TKey, Node>> table) where TKey : notnull =>
        table(this).TryGetValue(key, out var known) ? known : parent?.Find(key, table);

    private int NewId()
    {
        RequireUnfrozen();
        var id = NextId;
        if ((id + 1) % NodesBetweenHeapChecks == 0)
        {
            Heap.RequireRoom();
        }

        return id;
    }

    private void RequireUnfrozen()
    {
        if (isFrozen)
        {
            throw new InvalidOperationException("A graph that has been forked can gain no nodes.");
        }
    }

    private sealed class SameOperation : IEqualityComparer<Node>
    {
        public bool Equals(Node? x, Node? y) => x!.Operation == y!.Operation && x.Arguments.AsThree() == y.Arguments.AsThree();

        public int GetHashCode(Node node)
        {
            var (a, b, c) = node.Arguments.AsThree();
            return HashCode.Combine((int)node.Operation!.Value, a.Id, b.Id, c.Id);
        }
    }
}
