using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Kernels;

/// <summary>A recurrence sorted into what is hoisted and what is in the loop, for one choice of lane axes. Thread-safe.</summary>
/// <remarks>
/// A hoisted node is a scalar, a lane array (a value for each lane) or a table (a value for each step). The scalars and lane arrays
/// lie in one block of memory, the arena. A kernel takes the lanes in blocks of a few vectors.
/// </remarks>
internal sealed class CompiledModel
{
    /// <summary>The most lanes that a kernel is given at once.</summary>
    public const int MaxLanes = 1024;

    /// <summary>Doubles from one lane array to the next: room to pad the last block, and no multiple of a cache way's size.</summary>
    public const int LaneStride = MaxLanes + 72;

    /// <summary>A scalar is stored as a whole widest vector.</summary>
    public const int ScalarStride = 8;

    /// <summary>Beyond this many operations, a loop in one method is slow to compile and no quicker to run than one in a frame.</summary>
    private static readonly int MostOperationsInMethod = InstructionSet.Registers > 16 ? 1_750 : 1_000;

    private readonly Dictionary<Node, int> places = [];
    private readonly Dictionary<Node, int> slotPlaces = [];

    /// <param name="isInFrame">By default its size decides.</param>
    public CompiledModel(Recurrence source, Dependence lanes, bool? isInFrame = null)
        : this(source, lanes, isInFrame, particleRoots: null)
    {
    }

    private CompiledModel(Recurrence source, Dependence lanes, bool? isInFrame, IEnumerable<Node>? particleRoots)
    {
        var graph = source.Graph.Fork();
        Loop Regrouped(Loop loop) =>
            source.IsFinal ? loop : Regrouper.Rewrite(graph, loop, lanes, source.FusesLongSums, IsForParticles);

        Node[] conditions = [.. source.Constraints.Select(constraint => constraint.Holds)];
        IsForParticles = particleRoots is not null;
        Lanes = lanes;
        RowHolds = graph.All(conditions.Where(condition => !condition.DependsOn(lanes)));
        LaneHolds = graph.All(conditions.Where(condition => condition.DependsOn(lanes)));
        Recurrence = source with
        {
            Graph = graph,
            Main = Regrouped(source.Main),
            WarmUp = source.WarmUp is null ? null : Regrouped(source.WarmUp),
        };
        Node[] starts = [LaneHolds, .. source.Initial];
        Starts = IsForParticles ? [] : starts;
        var reached = Node.Reach(Recurrence.Updates.Concat(particleRoots?.Concat(starts) ?? []), IsInLoop);
        Operands = reached.FindAll(node => !IsInLoop(node));
        Tables = [.. Operands.Where(IsTable)];
        RowCycles = Cycles(Recurrence.Main);
        WarmUpCycles = Recurrence.WarmUp is { } loop ? Cycles(loop) : 0;
        var loops = Recurrence.WarmUp is null ? 1 : 2;

        // A comparison is part of the choice that it decides.
        var operations = reached.Count(node => IsInLoop(node) && node.Operation?.IsComparison() != true);
        IsInFrame = isInFrame ?? (operations > loops * MostOperationsInMethod);
        ScratchCells = IsInFrame ? 0 : 2 * source.Slots.Count + reached.Count;
        Supplied = Node.Reach(Operands, IsComputedByBlock, keeps: node => !IsComputedByBlock(node));
        Stored = Node.Reach([RowHolds, .. Starts, .. Supplied, .. source.Values]);
        for (var slot = 0; slot < source.Slots.Count; slot++)
        {
            slotPlaces[source.Slots[slot]] = slot;
        }

        foreach (var node in Stored)
        {
            if (node.DependsOn(Dependence.Time))
            {
                places[node] = TableCount++;
            }
            else
            {
                places[node] = ArenaLength;
                ArenaLength += node.DependsOn(lanes) ? LaneStride : ScalarStride;
            }
        }
    }

    public Recurrence Recurrence { get; }

    public Dependence Lanes { get; }

    /// <summary>The constraints that are the same in every lane, as one condition.</summary>
    public Node RowHolds { get; }

    public Node LaneHolds { get; }

    /// <summary>Whether its lanes are particles. Its frame then works out all that differs between them, even at the start.</summary>
    public bool IsForParticles { get; }

    /// <summary>What the evaluator works out for the lanes to start from.</summary>
    public IReadOnlyList<Node> Starts { get; }

    /// <summary>The hoisted nodes that the loops read.</summary>
    public IReadOnlyList<Node> Operands { get; }

    /// <summary>The operands that have a value for each step.</summary>
    public IReadOnlyList<Node> Tables { get; }

    /// <summary>Every node that is computed outside the loops, in order of evaluation.</summary>
    public IReadOnlyList<Node> Hoisted =>
        field ??= Node.Reach([RowHolds, LaneHolds, .. Operands, .. Recurrence.Initial, .. Recurrence.Values]);

    /// <summary>Whether its kernels work in memory, as a <see cref="FrameKernel"/>. That changes no digit.</summary>
    public bool IsInFrame { get; }

    /// <summary>The most values that a kernel may hold in <see cref="KernelCall.Scratch"/> for each lane.</summary>
    public int ScratchCells { get; }

    /// <summary>What the evaluator hands to the kernels: the operands, or for those computed by block, what they are made from.</summary>
    public IReadOnlyList<Node> Supplied { get; }

    /// <summary>The hoisted nodes that the evaluator computes and holds, in order of evaluation.</summary>
    public IReadOnlyList<Node> Stored { get; }

    /// <summary>Doubles that the scalars and lane arrays take.</summary>
    public int ArenaLength { get; }

    public int TableCount { get; }

    /// <summary>The axes that reach a simulation only through its tables, so that points may agree on their early days.</summary>
    public Dependence TableOnlyAxes
    {
        get
        {
            var beforeSteps = Recurrence.Initial.Concat(Recurrence.WarmUp?.Updates ?? []).Append(LaneHolds);
            var otherOperands = Operands.Where(node => !node.DependsOn(Dependence.Step));
            return Dependence.Axes & ~Lanes & ~Node.DependenceOf(beforeSteps.Concat(otherOperands));
        }
    }

    /// <summary>Roughly the cycles that one vector takes from one row to the next.</summary>
    public double RowCycles { get; }

    public double WarmUpCycles { get; }

    /// <summary>The code that has been compiled for it. Each entry creates a kernel for one thread.</summary>
    public Memo<KernelVariant, Func<Kernel>> Code { get; } = new();

    /// <param name="lanes">The axes of which each particle has its own value.</param>
    /// <param name="roots">What its frame must compute besides the slots and <see cref="LaneHolds"/>.</param>
    public static CompiledModel ForParticles(Recurrence source, Dependence lanes, IEnumerable<Node> roots) =>
        new(source, lanes, isInFrame: true, roots);

    /// <summary>Roughly the most cycles that one vector can take over a run. Adaptive steps usually take far fewer.</summary>
    public double MostCycles(RegionInputs inputs)
    {
        var once = WarmUpCycles + (inputs.Rows * RowCycles);
        var repeats = (AdaptiveStepper.FreeStepsPerRow * once) + (inputs.StepLimit * RowCycles / Recurrence.Main.Steps);
        return Recurrence.Main.RepeatsWhile is null ? once : once + repeats;
    }

    public bool IsInLoop(Node node) => node.IsInLoop(Lanes);

    /// <summary>Whether a node is hoisted, and has a value for each step.</summary>
    public bool IsTable(Node node) => !IsInLoop(node) && node.DependsOn(Dependence.Time);

    /// <summary>Whether a node is a scalar or a table, and so has one value for all lanes.</summary>
    public bool IsUniform(Node node) => !node.DependsOn(Lanes | Dependence.State);

    /// <summary>
    /// Whether a hoisted node is worked out for each block in its frame. A rate times each element of a contact matrix would take
    /// gigabytes as lane arrays, and longer to fetch than to multiply.
    /// </summary>
    public bool IsComputedByBlock(Node hoisted) => IsInFrame
        && hoisted.DependsOn(Lanes)
        && (IsForParticles
            ? hoisted.Operation is not null
            : hoisted.Operation is Operation.Add or Operation.Subtract or Operation.Multiply or Operation.Divide or Operation.Negate);

    /// <summary>Whether a node that a frame computes is left to ready-made vector code, as a <see cref="CallFragment"/>.</summary>
    public bool IsColumnCall(Node node) => IsForParticles
        && (node.Draw is not null
            || node.Operation is Operation.Exp or Operation.Log or Operation.Power or Operation.ChanceOfHazard or Operation.Subroutine);

    /// <summary>A table's number, or where a scalar or lane array starts in the arena.</summary>
    public int PlaceOf(Node hoisted) => places[hoisted];

    /// <summary>A slot's place among the recurrence's.</summary>
    public int SlotOf(Node slot) => slotPlaces[slot];

    private double Cycles(Loop loop) => loop.Steps * Cycles(loop.Step) + Cycles(loop.RowEnd);

    private double Cycles(IReadOnlyList<Node> updates) =>
        Math.Max(0.5, Node.Reach(updates, IsInLoop, keeps: IsInLoop).Sum(node => node.Operation?.Cycles() ?? 0));
}
