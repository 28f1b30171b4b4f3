using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;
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
    Values,
}

/// <summary>Holds a model's hoisted nodes, and computes one again only when something that it depends on has changed.</summary>
internal sealed unsafe class Evaluator
{
    private const Dependence Everything = (Dependence)~0;

    private const double InstructionCycles = 10;

    private readonly CompiledModel model;
    private readonly Node[][] needed;
    private readonly Instruction[][] programs;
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
            [model.LaneHolds, .. recurrence.Initial, .. model.Supplied.Where(node => !node.DependsOn(Dependence.Step))],
            model.Supplied.Where(node => node.DependsOn(Dependence.Step)),
            recurrence.Values,
        ];
        needed = [.. roots.Select(nodes => Node.Reach(nodes).Where(n => n.Constant is null && n.Leaf?.Source != Source.Axis).ToArray())];
        programs = new Instruction[needed.Length][];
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
            Touch(axis);
        }
    }

    /// <summary>A lane axis's values, for the caller to write.</summary>
    public Span<double> LaneAxis(int axis)
    {
        Touch(axis);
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
            Cycles += InstructionCycles + length * instruction.CyclesAValue;
            if (instruction.IsWide)
            {
                EightByEight(instruction, length);
            }
            else
            {
                OneByOne(instruction, length);
            }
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

    /// <summary>The commonest operations each get a loop of their own, since choosing one takes longer than doing it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void EightByEight(Instruction instruction, int length)
    {
        switch (instruction.Operation)
        {
            case Operation.Add:
                EightByEight(Operation.Add, instruction, length);
                break;
            case Operation.Subtract:
                EightByEight(Operation.Subtract, instruction, length);
                break;
            case Operation.Multiply:
                EightByEight(Operation.Multiply, instruction, length);
                break;
            case Operation.If:
                EightByEight(Operation.If, instruction, length);
                break;
            case var other:
                EightByEight(other, instruction, length);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void EightByEight(Operation operation, Instruction instruction, int length)
    {
        var a = instruction.A;
        var b = instruction.B;
        var c = instruction.C;
        var result = instruction.Result.Start;
        for (nint i = 0; i < length; i += Wide.Count)
        {
            *(Eight*)(result + i) = WideOperations.Apply(operation, *(Eight*)a.At(i), *(Eight*)b.At(i), *(Eight*)c.At(i));
        }
    }

    private void OneByOne(Instruction instruction, int length)
    {
        var result = new Span<double>(instruction.Result.Start, length);
        var isScalar = instruction.Result.Mask == 0;
        if (instruction.Leaf is not { } leaf)
        {
            for (var i = 0; i < length; i++)
            {
                result[i] = instruction.Operation.Apply(*instruction.A.At(i), *instruction.B.At(i), 0);
            }
        }
        else if (isScalar)
        {
            result[0] = inputs.Scalar(leaf);
        }
        else
        {
            inputs.Fill(leaf, result);
        }

        if (isScalar)
        {
            new Span<double>(instruction.Result.Start, CompiledModel.ScalarStride).Fill(result[0]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Touch(int axis)
    {
        foreach (ref var stale in changed.AsSpan())
        {
            stale |= Node.Axis(axis);
        }
    }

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
            programs[need] = Array.ConvertAll(needed[need], node => new Instruction(node, OperandOf));
        }
    }

    private Operand OperandOf(Node node) => new(Address(node), node.DependsOn(Dependence.Time | model.Lanes) ? -1 : 0);

    /// <summary>An array, or with a mask of 0 a scalar, which stands for every element.</summary>
    private readonly struct Operand(double* start, nint mask)
    {
        public double* Start => start;

        public nint Mask => mask;

        public double* At(nint index) => start + (index & mask);
    }

    private sealed class Instruction
    {
        public Instruction(Node node, Func<Node, Operand> operand)
        {
            Dependence = node.Dependence;
            Leaf = node.Leaf;
            Result = operand(node);
            if (node.Operation is { } operation)
            {
                var arguments = node.Arguments;
                Operation = operation;
                IsWide = WideOperations.Has(operation);
                CyclesAValue = (2 + operation.Cycles()) / Wide.Count;
                A = operand(arguments[0]);
                B = operand(arguments[arguments.Length / 2]);
                C = operand(arguments[^1]);
            }
        }

        public Dependence Dependence { get; }

        public Leaf? Leaf { get; }

        public Operation Operation { get; }

        public bool IsWide { get; }

        public double CyclesAValue { get; }

        public Operand Result { get; }

        public Operand A { get; }

        public Operand B { get; }

        public Operand C { get; }
    }
}

/// <summary>A hoisted node's latest value in each lane.</summary>
internal readonly unsafe struct Reading(PinnedBuffer<double> memory, int offset, int stride)
{
    public double this[int lane] => memory.Start[offset + lane * stride];

    /// <summary>Eight lanes, from a multiple of eight.</summary>
    public Eight From(int lane) => *(Eight*)(memory.Start + offset + lane * stride);
}
