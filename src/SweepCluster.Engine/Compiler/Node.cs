using SweepCluster.Engine.Formulas;

namespace SweepCluster.Engine.Compiler;

/// <summary>What a value changes with. Bit i of the low sixteen is axis i.</summary>
[Flags]
internal enum Dependence
{
    None = 0,
    Axes = 0xFFFF,
    Region = 1 << 16,
    Step = 1 << 17,
    WarmUpStep = 1 << 18,
    State = 1 << 19,
    Time = Step | WarmUpStep,
}

/// <summary>A constant, a leaf whose value is supplied, or an operation on earlier nodes. Equal nodes are the same object.</summary>
internal sealed class Node
{
    /// <summary>Higher than the id of every argument, so sorting by it gives an order of evaluation.</summary>
    public required int Id { get; init; }

    public Dependence Dependence { get; init; }

    public double? Constant { get; init; }

    public Leaf? Leaf { get; init; }

    public Operation? Operation { get; init; }

    public Node[] Arguments { get; init; } = [];

    public bool DependsOn(Dependence any) => (Dependence & any) != 0;

    /// <summary>Whether a kernel must compute it at every step. Everything else is hoisted: a scalar, a table or a lane array.</summary>
    public bool IsInLoop(Dependence lanes) => DependsOn(Dependence.State) || (DependsOn(Dependence.Time) && DependsOn(lanes));

    /// <summary>The roots and all that they are made from, in order of evaluation.</summary>
    /// <param name="opens">Whether to look into a node's arguments. By default, always.</param>
    public static List<Node> Reach(IEnumerable<Node> roots, Func<Node, bool>? opens = null)
    {
        var seen = new HashSet<Node>();
        var open = new Stack<Node>(roots);
        while (open.TryPop(out var node))
        {
            if (seen.Add(node) && (opens is null || opens(node)))
            {
                Array.ForEach(node.Arguments, open.Push);
            }
        }

        List<Node> nodes = [.. seen];
        nodes.Sort((a, b) => a.Id - b.Id);
        return nodes;
    }

    public static Dependence DependenceOf(IEnumerable<Node> nodes)
    {
        var all = Dependence.None;
        foreach (var node in nodes)
        {
            all |= node.Dependence;
        }

        return all;
    }

    public static Dependence Axis(int axis) => (Dependence)(1 << axis);
}
