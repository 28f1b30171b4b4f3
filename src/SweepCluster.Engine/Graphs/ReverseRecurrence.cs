namespace SweepCluster.Engine.Graphs;

/// <summary>
/// A recurrence with a second one that runs backwards, and so gives the gradient of the loss by every axis for the cost of a few runs.
/// The gradient is exact for the steps that are taken, as the tangents of <see cref="Differentiator"/> are. Every axis is a lane axis.
/// </summary>
/// <remarks>
/// The backward recurrence carries the adjoint of each slot that the axes move, and sums those of the hoisted values that the loops read.
/// When it is back at the start, these are handed down to the axes.
/// </remarks>
internal sealed class ReverseRecurrence
{
    private readonly Graph graph;
    private readonly HashSet<Node> moving;

    // The slots and hoisted values whose adjoints are carried. The first is the loss.
    private readonly Node[] carried;

    public ReverseRecurrence(Recurrence source, int axes)
    {
        graph = source.Graph.Fork();
        Loop Regrouped(Loop loop) => Regrouper.Rewrite(graph, loop, Dependence.Axes, source.FusesLongSums);

        Forward = source with { Graph = graph, Main = Regrouped(source.Main), WarmUp = source.WarmUp is { } loop ? Regrouped(loop) : null };
        moving = FindMoving(Forward);
        var hoisted = Node.Reach(Forward.Updates, IsInLoop, keeps: node => !IsInLoop(node));
        carried = [Forward.Slots[0], .. Forward.Slots.Skip(1).Concat(hoisted).Where(moving.Contains)];
        var nextSlot = Forward.Slots.Max(slot => slot.Leaf!.Index) + 1;
        Slots = [.. carried.Select((_, i) => graph.Leaf(Source.Slot, nextSlot + i))];
        Main = Reverse(Forward.Main);
        WarmUp = Forward.WarmUp is null ? null : Reverse(Forward.WarmUp);
        Gradient = GradientAtStart(axes);

        var holds = graph.All(source.Constraints.Select(constraint => constraint.Holds));
        Exclusion = graph.If(holds, graph.Zero, graph.Constant(double.NaN));
        Forward = Forward with { Initial = [graph.Add(source.Initial[0], Exclusion), .. source.Initial.Skip(1)] };
    }

    public Recurrence Forward { get; }

    /// <summary>The leaves that stand for the backward slots. After the last row the first is 1, and the others are 0.</summary>
    public IReadOnlyList<Node> Slots { get; }

    /// <summary>The backward slots before a step or a row's end, from those after it and the forward slots before it.</summary>
    public Loop Main { get; }

    /// <inheritdoc cref="Main"/>
    public Loop? WarmUp { get; }

    /// <summary>By axis, from the backward slots at the start.</summary>
    public IReadOnlyList<Node> Gradient { get; }

    /// <summary>0 at a point that keeps every constraint, and otherwise NaN.</summary>
    public Node Exclusion { get; }

    public static bool IsInLoop(Node node) => node.IsInLoop(Dependence.Axes);

    /// <summary>The nodes and slots that a small change of an axis can change.</summary>
    private static HashSet<Node> FindMoving(Recurrence recurrence)
    {
        var nodes = Node.Reach(recurrence.Initial.Concat(recurrence.Updates));
        IReadOnlyList<Node>?[] values =
            [recurrence.Initial, recurrence.Main.Step, recurrence.Main.RowEnd, recurrence.WarmUp?.Step, recurrence.WarmUp?.RowEnd];
        var toOperations = nodes.SelectMany(node => Adjoints.SmoothArguments(node).Select(i => (From: node.Arguments[i], To: node)));
        var toSlots = values.SelectMany(all => (all ?? []).Zip(recurrence.Slots, (value, slot) => (From: value, To: slot)));
        var controls = recurrence.Controls.ToHashSet();
        var users = toOperations.Concat(toSlots).Where(use => !controls.Contains(use.To)).ToLookup(use => use.From, use => use.To);
        var found = nodes.Where(node => node.Leaf?.Source == Source.Axis).ToHashSet();
        var open = new Stack<Node>(found);
        while (open.TryPop(out var node))
        {
            foreach (var user in users[node].Where(found.Add))
            {
                open.Push(user);
            }
        }

        return found;
    }

    private Loop Reverse(Loop loop) => new(loop.Steps, Reverse(loop.Step), Reverse(loop.RowEnd));

    private Node[] Reverse(IReadOnlyList<Node> updates)
    {
        var adjoints = Seeded(updates, isAlwaysUsed: true);
        adjoints.Propagate(IsInLoop);
        return [.. carried.Zip(Slots, (node, sum) => node.IsSlot ? adjoints.Of(node) : graph.Add(sum, adjoints.Of(node)))];
    }

    private Node[] GradientAtStart(int axes)
    {
        var adjoints = Seeded(Forward.Initial, isAlwaysUsed: false);
        foreach (var (hoisted, sum) in carried.Zip(Slots).Where(pair => !pair.First.IsSlot))
        {
            adjoints.Add(hoisted, sum, isAlwaysUsed: false);
        }

        adjoints.Propagate(moving.Contains);
        return [.. Enumerable.Range(0, axes).Select(axis => adjoints.Of(graph.Leaf(Source.Axis, axis)))];
    }

    /// <summary>Gives the new value of each slot the adjoint that is carried for that slot.</summary>
    private Adjoints Seeded(IReadOnlyList<Node> values, bool isAlwaysUsed)
    {
        var adjoints = new Adjoints(graph, moving.Contains);
        var valueOf = Forward.Slots.Zip(values).ToDictionary();
        foreach (var (slot, adjoint) in carried.Zip(Slots).Where(pair => pair.First.IsSlot))
        {
            adjoints.Add(valueOf[slot], adjoint, isAlwaysUsed);
        }

        return adjoints;
    }
}
