using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>The memory that the passes of a <see cref="ReverseProgram"/> work in.</summary>
internal enum Area
{
    Scratch = Pass.Scratch,

    /// <summary>The values that are the same in every lane and at every step.</summary>
    Scalars,

    /// <summary>The tables' entries for one step.</summary>
    Entries,
    Axes,

    /// <summary>The values that differ by lane and not by step.</summary>
    Hoisted,

    /// <summary>The slots that a pass reads.</summary>
    From,

    /// <summary>The slots that it writes.</summary>
    To,

    /// <summary>What one forward step keeps for its backward step.</summary>
    Tape,
}

/// <summary>A <see cref="ReverseRecurrence"/> compiled for one vector of lanes, as a pass for each way through each step. Thread-safe.</summary>
internal sealed class ReverseProgram
{
    /// <summary>A step whose backward step reads more values than this keeps its slots alone, and is worked out again.</summary>
    private const int MostKept = 500;

    private readonly InstructionSet instructions;
    private readonly Dictionary<Node, int> forwardSlots;
    private readonly Dictionary<Node, int> backwardSlots;

    // These grow as the passes ask for them.
    private readonly OrderedDictionary<Node, Cell> scalars = [];
    private readonly OrderedDictionary<Node, Cell> hoisted = [];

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
        ExclusionCell = CellIn(hoisted, Area.Hoisted, recurrence.Exclusion).Index;
        Start = Compile([.. Into(Area.To, forward.Initial), .. hoisted.Select(one => (one.Key, one.Value))], OutsideLoops);
        Finish = Compile(Into(Area.To, recurrence.Gradient), OutsideLoops);
    }

    public int Lanes => instructions.Lanes;

    public int Axes { get; }

    /// <summary>The most vectors that a pass reads from <see cref="Area.From"/> or writes to <see cref="Area.To"/>.</summary>
    public int Slots { get; }

    public int HoistedCells => hoisted.Count;

    public int ScratchCells { get; private set; }

    public IReadOnlyList<Node> Scalars => scalars.Keys;

    /// <summary>The place of <see cref="ReverseRecurrence.Exclusion"/> among the hoisted values.</summary>
    public int ExclusionCell { get; }

    /// <summary>From the axes to the hoisted values and the first slots.</summary>
    public Pass Start { get; }

    public TwoWayLoop? WarmUp { get; }

    public TwoWayLoop Main { get; }

    /// <summary>From the backward slots at the start to the gradient.</summary>
    public Pass Finish { get; }

    private static IEnumerable<(Node, Cell)> Into(Area area, IEnumerable<Node> nodes) =>
        nodes.Select((node, i) => (node, new Cell((int)area, i)));

    private static Cell CellIn(OrderedDictionary<Node, Cell> cells, Area area, Node node)
    {
        cells.TryAdd(node, new((int)area, cells.Count, IsUniform: area is Area.Scalars or Area.Entries));
        return cells[node];
    }

    private Cell? OutsideLoops(Node node) => node switch
    {
        { Constant: not null } => null,
        { Leaf: { Source: Source.Axis } axis } => new((int)Area.Axes, axis.Index),
        { IsSlot: true } => new((int)Area.From, backwardSlots.TryGetValue(node, out var slot) ? slot : forwardSlots[node]),
        _ => node.DependsOn(Dependence.Axes | Dependence.State) ? null : CellIn(scalars, Area.Scalars, node),
    };

    private TwoWayLoop Compile(Loop forward, Loop backward)
    {
        var tables = new OrderedDictionary<Node, Cell>();
        Cell? InLoop(Node node) => node switch
        {
            _ when ReverseRecurrence.IsInLoop(node) => OutsideLoops(node),
            _ when node.DependsOn(Dependence.Time) => CellIn(tables, Area.Entries, node),
            { Operation: not null } when node.DependsOn(Dependence.Axes) => CellIn(hoisted, Area.Hoisted, node),
            _ => OutsideLoops(node),
        };

        var step = Compile(forward.Step, backward.Step, InLoop);
        var rowEnd = forward.RowEnd.SequenceEqual(forwardSlots.Keys) ? null : Compile(forward.RowEnd, backward.RowEnd, InLoop);
        return new(forward.Steps, step, rowEnd, tables.Keys, forward.RepeatsWhile is { } slot ? forwardSlots[slot] : null);
    }

    private TwoWayPass Compile(IReadOnlyList<Node> forward, IReadOnlyList<Node> backward, Func<Node, Cell?> cellOf)
    {
        var known = Node.Reach(forward, ReverseRecurrence.IsInLoop, keeps: ReverseRecurrence.IsInLoop).ToHashSet();
        var kept = Node.Reach(backward, node => !known.Contains(node), keeps: known.Contains);
        kept = kept.Count <= MostKept ? kept : Node.Reach(backward, keeps: forwardSlots.ContainsKey);
        var tape = Into(Area.Tape, kept).ToDictionary();
        return new(
            Compile([.. Into(Area.To, forward), .. Into(Area.Tape, kept)], cellOf),
            Compile(Into(Area.To, backward), node => tape.TryGetValue(node, out var cell) ? cell : cellOf(node)),
            kept.Count);
    }

    private Pass Compile(IEnumerable<(Node, Cell)> results, Func<Node, Cell?> cellOf)
    {
        var pass = new Pass(instructions, results, cellOf);
        ScratchCells = Math.Max(ScratchCells, pass.ScratchCells);
        return pass;
    }
}

/// <param name="TapeCells">How many vectors the forward pass keeps for the backward one.</param>
internal sealed record TwoWayPass(Pass Forward, Pass Backward, int TapeCells);

/// <param name="Steps">In a row.</param>
/// <param name="RowEnd">Null if it changes nothing.</param>
/// <param name="Tables">In the order of <see cref="Area.Entries"/>.</param>
/// <param name="RepeatingSlot">The place of <see cref="Loop.RepeatsWhile"/>.</param>
internal sealed record TwoWayLoop(int Steps, TwoWayPass Step, TwoWayPass? RowEnd, IReadOnlyList<Node> Tables, int? RepeatingSlot);
