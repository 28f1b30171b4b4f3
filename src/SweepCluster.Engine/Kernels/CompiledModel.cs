using System.Collections.Concurrent;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Kernels;

/// <summary>A recurrence sorted into what is hoisted and what is in the loop, for one choice of lane axes. Thread-safe.</summary>
internal sealed class CompiledModel
{
    /// <summary>The most lanes that a kernel is given at once.</summary>
    public const int MaxLanes = 1024;

    /// <summary>Doubles from one lane array to the next: room to pad the last block, and no multiple of a cache way's size.</summary>
    public const int LaneStride = MaxLanes + 72;

    /// <summary>A scalar is stored as a whole widest vector.</summary>
    public const int ScalarStride = 8;

    private readonly ConcurrentDictionary<(bool, SimdWidth, int), Lazy<Kernel>> kernels = [];
    private readonly Dictionary<Node, int> places = [];

    public CompiledModel(Recurrence source, Dependence lanes)
    {
        var graph = source.Graph.Fork();
        Node[] conditions = [.. source.Constraints.Select(constraint => constraint.Holds)];
        Lanes = lanes;
        RowHolds = graph.All(conditions.Where(condition => !condition.DependsOn(lanes)));
        LaneHolds = graph.All(conditions.Where(condition => condition.DependsOn(lanes)));
        Recurrence = source with
        {
            Graph = graph,
            Main = Regrouper.Rewrite(graph, source.Main, lanes),
            WarmUp = source.WarmUp is null ? null : Regrouper.Rewrite(graph, source.WarmUp, lanes),
        };
        Operands = Node.Reach(Recurrence.Updates, IsInLoop).FindAll(node => !IsInLoop(node));
        Tables = [.. Operands.Where(node => node.DependsOn(Dependence.Time))];
        Hoisted = Node.Reach([RowHolds, LaneHolds, .. Operands, .. source.Initial, .. source.Values]);
        foreach (var node in Hoisted)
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

    /// <summary>The hoisted nodes that the loops read.</summary>
    public IReadOnlyList<Node> Operands { get; }

    /// <summary>The operands that have a value for each step.</summary>
    public IReadOnlyList<Node> Tables { get; }

    /// <summary>Every node that is computed outside the loops, in order of evaluation.</summary>
    public IReadOnlyList<Node> Hoisted { get; }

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
    public double RowCycles => Cycles(Recurrence.Main);

    public double WarmUpCycles => Recurrence.WarmUp is { } loop ? Cycles(loop) : 0;

    public bool IsInLoop(Node node) => node.IsInLoop(Lanes);

    /// <summary>A table's number, or where a scalar or lane array starts in the arena.</summary>
    public int PlaceOf(Node hoisted) => places[hoisted];

    public Kernel KernelFor(bool warmUp, SimdWidth width, int vectors) => kernels.GetOrAdd(
        (warmUp, width, vectors),
        _ => new(() => KernelEmitter.Emit(this, warmUp ? Recurrence.WarmUp! : Recurrence.Main, InstructionSet.For(width), vectors))).Value;

    private double Cycles(Loop loop) => loop.Steps * Cycles(loop.Step) + Cycles(loop.RowEnd);

    private double Cycles(IReadOnlyList<Node> updates) =>
        Math.Max(0.5, Node.Reach(updates, IsInLoop).Where(IsInLoop).Sum(node => node.Operation?.Cycles() ?? 0));
}
