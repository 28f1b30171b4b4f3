using System.Buffers;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Graphs;

/// <summary>What a value changes with. The low bits are axes: see <see cref="Node.Axis"/>.</summary>
[Flags]
internal enum Dependence : long
{
    None = 0,
    Axes = (1L << 56) - 1,
    Region = 1L << 56,
    Step = 1L << 57,
    WarmUpStep = 1L << 58,
    State = 1L << 59,
    Time = Step | WarmUpStep,
}

/// <summary>A constant, a leaf whose value is supplied, or an operation or draw on earlier nodes. Equal nodes are one object.</summary>
internal sealed class Node
{
    /// <summary>Higher than the id of every argument, so sorting by it gives an order of evaluation.</summary>
    public required int Id { get; init; }

    public Dependence Dependence { get; init; }

    public double? Constant { get; init; }

    public Leaf? Leaf { get; init; }

    public Operation? Operation { get; init; }

    /// <summary>A draw is neither a leaf nor an operation. It depends on the state, whatever its arguments.</summary>
    public Draw? Draw { get; init; }

    /// <summary>What <see cref="Language.Operation.Subroutine"/> stands for here.</summary>
    public Subroutine? Subroutine { get; init; }

    public Node[] Arguments { get; init; } = [];

    public bool IsSlot => Leaf?.Source == Source.Slot;

    public bool DependsOn(Dependence any) => (Dependence & any) != 0;

    /// <summary>Whether a kernel must compute it at every step. Everything else is hoisted: a scalar, a table or a lane array.</summary>
    public bool IsInLoop(Dependence lanes) => DependsOn(Dependence.State) || (DependsOn(Dependence.Time) && DependsOn(lanes));

    /// <summary>The roots and all that they are made from, in order of evaluation.</summary>
    /// <param name="expands">Whether to look into a node's arguments. By default, always.</param>
    /// <param name="keeps">Whether to list a node that is reached. By default, always.</param>
    public static List<Node> Reach(IEnumerable<Node> roots, Func<Node, bool>? expands = null, Func<Node, bool>? keeps = null)
    {
        var open = new Stack<Node>(roots);
        var highest = 0;
        foreach (var root in open)
        {
            highest = Math.Max(highest, root.Id);
        }

        // Every few megabytes of new large arrays set off a full collection. So this array is rented, and the result is sized exactly.
        var rented = ArrayPool<Node?>.Shared.Rent(highest + 1);
        var byId = rented.AsSpan(0, highest + 1);
        byId.Clear();
        var count = 0;
        while (open.TryPop(out var node))
        {
            if (byId[node.Id] is not null)
            {
                continue;
            }

            byId[node.Id] = node;
            count += keeps is null || keeps(node) ? 1 : 0;
            if (expands is null || expands(node))
            {
                foreach (var argument in node.Arguments)
                {
                    open.Push(argument);
                }
            }
        }

        var found = new List<Node>(count);
        foreach (var node in byId)
        {
            if (node is not null && (keeps is null || keeps(node)))
            {
                found.Add(node);
            }
        }

        byId.Clear();
        ArrayPool<Node?>.Shared.Return(rented);
        return found;
    }

    public override int GetHashCode() => Id;

    public static Dependence DependenceOf(IEnumerable<Node> nodes)
    {
        var all = Dependence.None;
        foreach (var node in nodes)
        {
            all |= node.Dependence;
        }

        return all;
    }

    /// <summary>
    /// Every axis of a grid has its own bit. A fit with more axes has them all as lanes, so the last bit serves the rest.
    /// </summary>
    public static Dependence Axis(int axis) => (Dependence)(1L << Math.Min(axis, 55));

    /// <summary>The axes that some nodes are made from, exactly, however many there are.</summary>
    public static HashSet<int> AxesOf(IEnumerable<Node> nodes)
    {
        static bool Varies(Node node) => node.DependsOn(Dependence.Axes);
        var axes = Reach(nodes.Where(Varies), Varies, keeps: node => node.Leaf?.Source == Source.Axis);
        return [.. axes.Select(node => node.Leaf!.Index)];
    }
}
