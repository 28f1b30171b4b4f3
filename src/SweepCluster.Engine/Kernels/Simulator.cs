using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Kernels;

/// <summary>
/// Drives one model's kernel over up to <see cref="CompiledModel.MaxLanes"/> points. The trunk is the simulation so far; a branch
/// runs on from it to the end and leaves it as it was. A lane that is no point of the grid has a loss of NaN. Not thread-safe.
/// </summary>
internal sealed unsafe class Simulator
{
    private const int Stride = CompiledModel.LaneStride;

    // Roughly what a kernel's call costs before its first block, and a block before its first step.
    private const double CallCycles = 40;
    private const double BlockCycles = 8;

    /// <summary>A call that may take longer, a third of a second or so, needs a kernel that polls. Other kernels are spared that.</summary>
    private const double MostCyclesUnpolled = 1e9;

    /// <summary>A long tile is computed in parts of about this many cycles at most, between which it can pause.</summary>
    private const double MostCyclesInPart = 2e9;

    private readonly SimdWidth width;
    private readonly int vectors;
    private readonly PinnedBuffer<double> trunk;
    private readonly PinnedBuffer<double> branch;
    private readonly PinnedBuffer<double> scratch;
    private readonly PinnedBuffer<double> laneBounds = new(Stride);

    // 0 in the lanes to simulate and NaN in the others, to be added to the loss.
    private readonly PinnedBuffer<double> exclusions = new(Stride);
    private readonly PinnedBuffer<int> trunkBlocks = new(Stride);
    private readonly PinnedBuffer<int> branchBlocks = new(Stride);
    private readonly PinnedBuffer<nint> tables;
    private readonly double stepCycles;
    private Kernel main;
    private Kernel? warmUp;
    private bool polls;
    private Reading[] initial = [];
    private Reading rowHolds;
    private Reading laneHolds;
    private RegionInputs? inputs;
    private int count;
    private int liveBlocks;
    private long batch;
    private double cycles;

    public Simulator(CompiledModel model, SimdWidth width, int vectors)
    {
        Model = model;
        this.width = width;
        this.vectors = vectors;
        Evaluator = new(model);
        trunk = new(model.Recurrence.Slots.Count * Stride);
        branch = new(model.Recurrence.Slots.Count * Stride);
        tables = new(model.TableCount);
        BlockLanes = vectors * InstructionSet.LanesOf(width);
        scratch = new(model.ScratchCells * BlockLanes);
        stepCycles = vectors * model.RowCycles / model.Recurrence.Main.Steps;

        // This guess saves compiling twice. Bind knows the steps that are really allowed.
        var usualRepeats = model.Recurrence.Main.RepeatsWhile is null ? 0 : ModelDefinition.UsualMaxSteps;
        polls = model.IsInFrame || MayBeLong(usualRepeats * stepCycles / vectors);
        main = model.KernelFor(warmUp: false, width, vectors, polls);
    }

    public CompiledModel Model { get; }

    public Evaluator Evaluator { get; }

    /// <summary>The lanes that a kernel takes together, and keeps or drops together.</summary>
    public int BlockLanes { get; }

    /// <summary>The row that the trunk has reached.</summary>
    public int Row { get; private set; }

    /// <summary>Roughly what it has spent so far, by the steps that its kernels have taken.</summary>
    public double Cycles => cycles + Evaluator.Cycles;

    public bool IsAlive => liveBlocks > 0;

    /// <summary>A lane goes on while its loss is within its own bound or the row's. They start below every loss.</summary>
    public Span<double> LaneBounds => laneBounds.Slice(0, count);

    /// <summary>Rows between two looks at the bounds. By default there is one look, at the end.</summary>
    public int? CheckEvery { get; set; }

    /// <summary>How many runs make a part of a long tile: whole blocks that take about a second at worst, or else one block.</summary>
    public int RunsInPart(RegionInputs region) =>
        BlockLanes * (int)Math.Clamp(MostCyclesInPart / (vectors * Model.MostCycles(region)), 1, int.MaxValue / BlockLanes);

    /// <summary>Turns to a region, and takes every table from the evaluator. Lanes and axes must then be set.</summary>
    public void Bind(RegionInputs next)
    {
        if (!ReferenceEquals(inputs, next))
        {
            inputs = next;
            Evaluator.Bind(next);
            rowHolds = Evaluator.Read(Model.RowHolds);
            laneHolds = Evaluator.Read(Model.LaneHolds);
            initial = [.. Model.Recurrence.Initial.Select(Evaluator.Read)];
            PollIfCallsMayBeLong(next);
        }

        foreach (var table in Model.Tables)
        {
            UseTable(Model.PlaceOf(table), Evaluator.Address(table));
        }
    }

    /// <summary>Makes the kernel read a table from elsewhere.</summary>
    public void UseTable(int table, double* values) => tables.Start[table] = (nint)values;

    public void SetLaneCount(int lanes)
    {
        count = lanes;
        Evaluator.Lanes = Wide.RoundUp(Wide.RoundUp(lanes, BlockLanes));
        exclusions.Slice(0, lanes).Clear();
        exclusions.Slice(lanes, Evaluator.Lanes - lanes).Fill(double.NaN);
        laneBounds.Slice(0, Evaluator.Lanes).Fill(double.NegativeInfinity);
    }

    /// <summary>A lane axis's values, for the caller to write. The lanes that pad the last block get <paramref name="padding"/>.</summary>
    public Span<double> LaneAxis(int axis, double padding)
    {
        var values = Evaluator.LaneAxis(axis);
        values[count..].Fill(padding);
        return values[..count];
    }

    public void LeaveOut(int lane) => exclusions.Start[lane] = double.NaN;

    public bool RowHolds()
    {
        Evaluator.Compute(Need.RowHolds);
        return rowHolds[0] != 0;
    }

    /// <summary>Brings the trunk to row 0, and returns how many lanes keep the constraints that differ by lane.</summary>
    /// <param name="only">By block, whether to simulate it. By default all are. Lanes far from any such block are not counted.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Start(ReadOnlySpan<bool> only = default)
    {
        Evaluator.Compute(Need.Start);
        batch++;
        var firstBlock = Math.Max(0, only.IndexOf(true));
        var endLane = only.IsEmpty ? count : Math.Min(count, (only.LastIndexOf(true) + 1) * BlockLanes);
        var first = firstBlock * BlockLanes / Wide.Count * Wide.Count;
        var end = Wide.RoundUp(Wide.RoundUp(endLane, BlockLanes));
        for (var slot = 0; slot < initial.Length; slot++)
        {
            var value = initial[slot];
            var to = trunk.Start + slot * Stride;
            for (var lane = first; lane < end; lane += Wide.Count)
            {
                *(Eight*)(to + lane) = value.From(lane);
            }
        }

        Row = 0;
        liveBlocks = 0;
        cycles += (initial.Length + 2) * (end - first) / Wide.Count;
        for (var block = firstBlock; block * BlockLanes < endLane; block++)
        {
            trunkBlocks.Start[liveBlocks] = block * BlockLanes * sizeof(double);
            liveBlocks += only.IsEmpty || only[block] ? 1 : 0;
        }

        if (Model.Recurrence.WarmUp is { } loop)
        {
            MarkNonPoints(first, end);
            warmUp ??= Model.KernelFor(warmUp: true, width, vectors, polls);
            liveBlocks = Call(warmUp, 0, loop.Steps, loop.Steps, double.PositiveInfinity, trunk, Live, trunkBlocks);
        }

        return MarkNonPoints(first, end);
    }

    /// <summary>How many lanes keep the constraints that differ by lane, with no simulation. It ends the one under way.</summary>
    public int CountLanes()
    {
        Evaluator.Compute(Need.Start);
        liveBlocks = 0;
        return MarkNonPoints(0, Evaluator.Lanes);
    }

    public void Advance(int toRow, double bound = double.PositiveInfinity)
    {
        liveBlocks = Run(toRow, bound, trunk, Live, trunkBlocks);
        Row = toRow;
    }

    /// <summary>Runs to the last row, and returns where each block that is still within bounds starts, in bytes.</summary>
    /// <param name="only">By block, whether to simulate it. By default all of the trunk's are.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Branch(double bound, ReadOnlySpan<bool> only = default) =>
        branchBlocks.Slice(0, Run(inputs!.Rows, bound, branch, only.IsEmpty ? Live : LiveAmong(only), branchBlocks));

    /// <summary>Valid in the blocks that the last branch kept.</summary>
    public ReadOnlySpan<double> BranchLosses => branch.Slice(0, count);

    /// <summary>A slot of the trunk. Only the loss, slot 0, is valid in a block that was dropped.</summary>
    public ReadOnlySpan<double> Slot(int slot) => trunk.Slice(slot * Stride, count);

    /// <summary>Starts any points on a model whose axes are all lanes, and returns whether any of them keeps every constraint.</summary>
    /// <param name="points">Each has a value for every axis.</param>
    public bool StartAt(RegionInputs region, ReadOnlySpan<double[]> points)
    {
        Bind(region);
        SetLaneCount(points.Length);
        for (var axis = 0; axis < points[0].Length; axis++)
        {
            var values = LaneAxis(axis, points[0][axis]);
            for (var lane = 0; lane < values.Length; lane++)
            {
                values[lane] = points[lane][axis];
            }
        }

        return StartBatch();
    }

    /// <summary>Starts the points whose lane axes the caller has written, and returns whether any keeps every constraint.</summary>
    public bool StartBatch()
    {
        Evaluator.Compute(Need.Tables);
        return RowHolds() && Start() > 0;
    }

    private BlockList Live => new(trunkBlocks.Start, liveBlocks);

    private bool MayBeLong(double cyclesOfRun) => cyclesOfRun * CompiledModel.MaxLanes / InstructionSet.LanesOf(width) > MostCyclesUnpolled;

    private void PollIfCallsMayBeLong(RegionInputs region)
    {
        if (!polls && MayBeLong(Model.MostCycles(region)))
        {
            polls = true;
            main = Model.KernelFor(warmUp: false, width, vectors, polls);
            warmUp = null;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private BlockList LiveAmong(ReadOnlySpan<bool> only)
    {
        var chosen = 0;
        foreach (var block in trunkBlocks.Slice(0, liveBlocks))
        {
            branchBlocks.Start[chosen] = block;
            chosen += only[block / (BlockLanes * sizeof(double))] ? 1 : 0;
        }

        return new(branchBlocks.Start, chosen);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int MarkNonPoints(int first, int end)
    {
        var points = 0;
        for (var lane = first; lane < end; lane += Wide.Count)
        {
            var added = *(Eight*)(exclusions.Start + lane) + (Wide.IsFalse(laneHolds.From(lane)) & Vector512.Create(double.NaN));
            *(Eight*)(trunk.Start + lane) += added;
            points += BitOperations.PopCount(Wide.IsFalse(added).ExtractMostSignificantBits());
        }

        return points;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Run(int toRow, double bound, PinnedBuffer<double> to, BlockList from, PinnedBuffer<int> kept)
    {
        var steps = Model.Recurrence.Main.Steps;
        return Call(main, Row * steps, toRow * steps, (CheckEvery ?? toRow - Row) * steps, bound, to, from, kept);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Call(
        Kernel kernel,
        int firstStep,
        int endStep,
        int betweenChecks,
        double bound,
        PinnedBuffer<double> to,
        BlockList from,
        PinnedBuffer<int> kept)
    {
        var call = new KernelCall
        {
            Arena = Evaluator.Arena,
            Tables = (double**)tables.Start,
            From = trunk.Start,
            To = to.Start,
            Scratch = scratch.Start,
            LaneBounds = laneBounds.Start,
            RowBound = bound,
            Blocks = from.Start,
            BlocksEnd = from.Start + from.Count,
            Kept = kept.Start,
            FirstStep = firstStep * sizeof(double),
            EndStep = endStep * sizeof(double),
            StepsBetweenChecks = betweenChecks * sizeof(double),
            ChecksFirst = CheckEvery is null ? 0 : 1,
            Batch = batch,
        };
        Interrupt.Poll();
        var blocks = polls ? CallPolling(kernel, &call) : kernel(&call);
        cycles += CallCycles + BlockCycles * from.Count + stepCycles * (call.StepsTaken / sizeof(double));
        GC.KeepAlive(this);
        return blocks;
    }

    private static int CallPolling(Kernel kernel, KernelCall* call)
    {
        fixed (bool* flag = &Interrupt.Flag)
        {
            call->IsInterrupted = flag;
            return kernel(call);
        }
    }

    private readonly struct BlockList(int* start, int count)
    {
        public int* Start => start;

        public int Count => count;
    }
}
