using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>The memory that the kernels of a <see cref="ReverseProgram"/> work in.</summary>
internal enum MemoryArea
{
    Scratch = FormulaKernel.Scratch,

    /// <summary>The values that are the same in every lane and at every step.</summary>
    Scalars,

    /// <summary>The tables' entries for one step.</summary>
    Entries,
    Axes,

    /// <summary>The values that differ by lane and not by step.</summary>
    Hoisted,

    /// <summary>The slots that a kernel reads.</summary>
    From,

    /// <summary>The slots that it writes.</summary>
    To,

    /// <summary>What one forward step keeps for its backward step.</summary>
    Tape,
}

/// <summary>A <see cref="ReverseRecurrence"/> compiled for one vector of lanes, with two kernels for each step. Thread-safe.</summary>
internal sealed class ReverseProgram
{
    /// <summary>A step whose backward step reads more values than this keeps its slots alone, and is worked out again.</summary>
    private const int MostKept = 500;

    private readonly InstructionSet instructions;
    private readonly Dictionary<Node, int> forwardSlots;
    private readonly Dictionary<Node, int> backwardSlots;

    // These grow as the kernels ask for them.
    private readonly OrderedDictionary<Node, MemoryCell> scalars = [];
    private readonly OrderedDictionary<Node, MemoryCell> hoisted = [];

    public ReverseProgram(ReverseRecurrence recurrence, InstructionSet instructions)
    {
        this.instructions = instructions;
        var forward = recurrence.Forward;
        forwardSlots = forward.Slots.Index().ToDictionary(slot => slot.Item, slot => slot.Index);
        backwardSlots = recurrence.Slots.Index().ToDictionary(slot => slot.Item, slot => slot.Index);
        Axes = recurrence.Gradient.Count;
        Slots = Math.Max(Axes, Math.Max(forwardSlots.Count, backwardSlots.Count));
        Main = Compile(forward.Main, recurrence.Main);
        WarmUp = forward.WarmUp is null ? null : Compile(forward.WarmUp, recurrence.WarmUp!);
        ExclusionCell = CellIn(hoisted, MemoryArea.Hoisted, recurrence.Exclusion).Index;
        Start = Compile([.. Into(MemoryArea.To, forward.Initial), .. hoisted.Select(one => (one.Key, one.Value))], OutsideLoops);
        Finish = Compile(Into(MemoryArea.To, recurrence.Gradient), OutsideLoops);
    }

    public int Lanes => instructions.Lanes;

    public int Axes { get; }

    /// <summary>The most vectors that a kernel reads from <see cref="MemoryArea.From"/> or writes to <see cref="MemoryArea.To"/>.</summary>
    public int Slots { get; }

    public int HoistedCells => hoisted.Count;

    public int ScratchCells { get; private set; }

    public IReadOnlyList<Node> Scalars => scalars.Keys;

    /// <summary>The place of <see cref="ReverseRecurrence.Exclusion"/> among the hoisted values.</summary>
    public int ExclusionCell { get; }

    /// <summary>From the axes to the hoisted values and the first slots.</summary>
    public FormulaKernel Start { get; }

    public TwoWayLoop? WarmUp { get; }

    public TwoWayLoop Main { get; }

    /// <summary>From the backward slots at the start to the gradient.</summary>
    public FormulaKernel Finish { get; }

    private static IEnumerable<(Node, MemoryCell)> Into(MemoryArea area, IEnumerable<Node> nodes) =>
        nodes.Select((node, i) => (node, new MemoryCell((int)area, i)));

    private static MemoryCell CellIn(OrderedDictionary<Node, MemoryCell> cells, MemoryArea area, Node node)
    {
        cells.TryAdd(node, new((int)area, cells.Count, IsUniform: area is MemoryArea.Scalars or MemoryArea.Entries));
        return cells[node];
    }

    private MemoryCell? OutsideLoops(Node node) => node switch
    {
        { Constant: not null } => null,
        { Leaf: { Source: Source.Axis } axis } => new((int)MemoryArea.Axes, axis.Index),
        { IsSlot: true } => new((int)MemoryArea.From, backwardSlots.TryGetValue(node, out var slot) ? slot : forwardSlots[node]),
        _ => node.DependsOn(Dependence.Axes | Dependence.State) ? null : CellIn(scalars, MemoryArea.Scalars, node),
    };

    private TwoWayLoop Compile(Loop forward, Loop backward)
    {
        var tables = new OrderedDictionary<Node, MemoryCell>();
        MemoryCell? InLoop(Node node) => node switch
        {
            _ when ReverseRecurrence.IsInLoop(node) => OutsideLoops(node),
            _ when node.DependsOn(Dependence.Time) => CellIn(tables, MemoryArea.Entries, node),
            { Operation: not null } when node.DependsOn(Dependence.Axes) => CellIn(hoisted, MemoryArea.Hoisted, node),
            _ => OutsideLoops(node),
        };

        var step = Compile(forward.Step, backward.Step, InLoop);
        var rowEnd = forward.RowEnd.SequenceEqual(forwardSlots.Keys) ? null : Compile(forward.RowEnd, backward.RowEnd, InLoop);
        return new(forward.Steps, step, rowEnd, tables.Keys, forward.RepeatsWhile is { } slot ? forwardSlots[slot] : null);
    }

    private TwoWayKernel Compile(IReadOnlyList<Node> forward, IReadOnlyList<Node> backward, Func<Node, MemoryCell?> cellOf)
    {
        var known = Node.Reach(forward, ReverseRecurrence.IsInLoop, keeps: ReverseRecurrence.IsInLoop).ToHashSet();
        var kept = Node.Reach(backward, node => !known.Contains(node), keeps: known.Contains);
        if (kept.Count > MostKept)
        {
            kept = Node.Reach(backward, keeps: forwardSlots.ContainsKey);
        }

        var tape = Into(MemoryArea.Tape, kept).ToDictionary();
        return new(
            Compile([.. Into(MemoryArea.To, forward), .. Into(MemoryArea.Tape, kept)], cellOf),
            Compile(Into(MemoryArea.To, backward), node => tape.TryGetValue(node, out var cell) ? cell : cellOf(node)),
            kept.Count);
    }

    private FormulaKernel Compile(IEnumerable<(Node, MemoryCell)> results, Func<Node, MemoryCell?> cellOf)
    {
        var kernel = new FormulaKernel(instructions, results, cellOf);
        ScratchCells = Math.Max(ScratchCells, kernel.ScratchCells);
        return kernel;
    }
}

/// <param name="TapeCells">How many vectors the forward kernel keeps for the backward one.</param>
internal sealed record TwoWayKernel(FormulaKernel Forward, FormulaKernel Backward, int TapeCells);

/// <param name="Steps">In a row.</param>
/// <param name="RowEnd">Null if it changes nothing.</param>
/// <param name="Tables">In the order of <see cref="MemoryArea.Entries"/>.</param>
/// <param name="RepeatingSlot">The place of <see cref="Loop.RepeatsWhile"/>.</param>
internal sealed record TwoWayLoop(int Steps, TwoWayKernel Step, TwoWayKernel? RowEnd, IReadOnlyList<Node> Tables, int? RepeatingSlot);
