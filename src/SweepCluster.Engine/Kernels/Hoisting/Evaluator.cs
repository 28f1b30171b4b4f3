using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Kernels;

/// <summary>The hoisted nodes that are wanted together.</summary>
internal enum Need
{
    /// <summary>Whether the constraints that no lane axis touches hold.</summary>
    RowHolds,

    /// <summary>The slots' first values, and all that the loops read but the tables of steps.</summary>
    Start,
    Tables,

    /// <summary>See <see cref="Recurrence.Values"/>.</summary>
    Values,
}

/// <summary>Holds a model's hoisted nodes, and computes one again only when something that it depends on has changed.</summary>
internal sealed unsafe class Evaluator
{
    private const Dependence Everything = (Dependence)~0;

    private const double InstructionCycles = 10;

    private readonly CompiledModel model;

    // These three are by need: the nodes to compute, their instructions, and what has changed since those last ran.
    private readonly Node[][] needed;
    private readonly HoistedInstruction[][] programs;
    private readonly Dependence[] changed;

    private readonly int[] axisPlaces;
    private PinnedBuffer<double> memory = null!;
    private RegionInputs inputs = null!;
    private int tableStride = -1;

    public Evaluator(CompiledModel model)
    {
        this.model = model;
        var recurrence = model.Recurrence;
        IEnumerable<Node>[] roots =
        [
            [model.RowHolds],
            [.. model.Starts, .. model.Supplied.Where(node => !node.DependsOn(Dependence.Step))],
            model.Supplied.Where(node => node.DependsOn(Dependence.Step)),
            recurrence.Values,
        ];
        static bool IsComputed(Node node) => node.Constant is null && node.Leaf?.Source != Source.Axis;
        needed = [.. roots.Select(nodes => Node.Reach(nodes, keeps: IsComputed).ToArray())];
        programs = new HoistedInstruction[needed.Length][];
        changed = new Dependence[needed.Length];

        Node[] axes = [.. model.Stored.Where(node => node.Leaf?.Source == Source.Axis)];
        axisPlaces = new int[axes.Select(node => node.Leaf!.Index + 1).DefaultIfEmpty().Max()];
        Array.Fill(axisPlaces, model.ArenaLength);
        foreach (var node in axes)
        {
            axisPlaces[node.Leaf!.Index] = model.PlaceOf(node);
        }
    }

    public double* Arena => memory.Start;

    /// <summary>How many lanes are computed: a multiple of eight.</summary>
    public int Lanes { get; set; } = Wide.Count;

    /// <summary>Roughly what it has spent so far.</summary>
    public double Cycles { get; private set; }

    /// <summary>Turns to another region. The axes must then be set again.</summary>
    public void Bind(RegionInputs next)
    {
        inputs = next;
        Array.Fill(changed, Everything);
        var longest = Wide.RoundUp(Math.Max(next.Steps, next.Timeline.WarmUpSteps));
        if (longest > tableStride)
        {
            Allocate(longest);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetAxis(int axis, double value)
    {
        var place = (Eight*)(Arena + PlaceOfAxis(axis));
        var values = Vector512.Create(value);
        if (place->AsInt64() != values.AsInt64())
        {
            *place = values;
            MarkChanged(axis);
        }
    }

    /// <summary>A lane axis's values, for the caller to write.</summary>
    public Span<double> LaneAxis(int axis)
    {
        MarkChanged(axis);
        return memory.Slice(PlaceOfAxis(axis), Lanes);
    }

    /// <summary>Where a node's values start. It stays valid until the next <see cref="Bind"/>.</summary>
    public double* Address(Node node) => Arena + Offset(node);

    public Reading Read(Node node) => new(memory, Offset(node), node.DependsOn(model.Lanes) ? 1 : 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(Need need)
    {
        var stale = changed[(int)need];
        changed[(int)need] = Dependence.None;
        foreach (var instruction in programs[(int)need])
        {
            var dependence = instruction.Dependence;
            if ((dependence & stale) == 0)
            {
                continue;
            }

            var length = LengthOf(dependence);
            Cycles += InstructionCycles + length * instruction.CyclesPerValue;
            instruction.Run(length, inputs);
        }

        GC.KeepAlive(this);
    }

    // An axis that nothing reads is written to a spare array after the arena.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PlaceOfAxis(int axis) => axis < axisPlaces.Length ? axisPlaces[axis] : model.ArenaLength;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int LengthOf(Dependence dependence) => dependence switch
    {
        _ when (dependence & Dependence.Step) != 0 => inputs.Steps,
        _ when (dependence & Dependence.WarmUpStep) != 0 => inputs.Timeline.WarmUpSteps,
        _ when (dependence & model.Lanes) != 0 => Lanes,
        _ => 1,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MarkChanged(int axis)
    {
        foreach (ref var stale in changed.AsSpan())
        {
            stale |= Node.Axis(axis);
        }
    }

    // The memory holds the arena, the spare array, and then the tables.
    private int Offset(Node node) => node.DependsOn(Dependence.Time)
        ? model.ArenaLength + CompiledModel.LaneStride + model.PlaceOf(node) * tableStride
        : model.PlaceOf(node);

    private void Allocate(int stride)
    {
        tableStride = stride;
        memory = new(model.ArenaLength + CompiledModel.LaneStride + model.TableCount * stride);
        foreach (var node in model.Stored.Where(node => node.Constant is not null))
        {
            memory.Slice(Offset(node), CompiledModel.ScalarStride).Fill(node.Constant!.Value);
        }

        for (var need = 0; need < needed.Length; need++)
        {
            programs[need] = Array.ConvertAll(needed[need], node => new HoistedInstruction(node, OperandOf));
        }
    }

    private HoistedInstruction.Operand OperandOf(Node node) => new(Address(node), isScalar: !node.DependsOn(Dependence.Time | model.Lanes));
}

/// <summary>A hoisted node's latest value in each lane.</summary>
internal readonly unsafe struct Reading(PinnedBuffer<double> memory, int offset, int stride)
{
    public double this[int lane] => memory.Start[offset + lane * stride];

    /// <summary>Eight lanes, from a multiple of eight.</summary>
    public Eight From(int lane) => *(Eight*)(memory.Start + offset + lane * stride);
}
