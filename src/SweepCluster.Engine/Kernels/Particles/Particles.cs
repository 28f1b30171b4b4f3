using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Kernels;

/// <summary>
/// Runs a random model for any number of particles, a block at a time. A particle's draws depend on the key, its number, the step and
/// their place in the model, and on nothing else. Not thread-safe.
/// </summary>
internal sealed class Particles
{
    private readonly ParticleModel model;
    private readonly ParticleProgram program;
    private readonly ParticleBlock block;
    private readonly Evaluator evaluator;

    // A column has a value for each particle, and for the idle ones that fill the last strip. These columns are resampled: the slots,
    // then the axes that vary, and then the derived values that are kept.
    private double[][] columns = [];
    private double[][] readings = [];
    private double[] spare = [];
    private int[] numbers = [];

    // By axis, its place among the columns, or -1 if all particles share it.
    private int[] axisColumns = [];
    private RegionInputs? inputs;
    private bool rowHolds;
    private bool haveParametersChanged;

    /// <param name="blockLanes">A multiple of <see cref="ParticleProgram.StripLanes"/>. By default the model decides.</param>
    public Particles(ParticleModel model, SimdWidth width, int? blockLanes = null)
    {
        this.model = model;
        program = model.ProgramFor(width, blockLanes ?? model.BlockLanes);
        block = new(model, program);
        evaluator = new(model.Compiled);
    }

    public int Count { get; private set; }

    /// <summary>The row that they have reached, or -1 before the start.</summary>
    public int Row { get; private set; }

    /// <summary>The first by step and then by particle. A particle that has one is left out from there on.</summary>
    public DrawFault? Fault => block.Fault;

    /// <summary>Each particle's number in the counter of its draws. It may be rewritten between rows, and resampling leaves it.</summary>
    public Span<int> Numbers => numbers.AsSpan(0, Count);

    /// <summary>The particles, with the idle ones that fill the last strip.</summary>
    private int Padded => Wide.RoundUp(Count, ParticleProgram.StripLanes);

    private int FirstKept => columns.Length - program.Kept.Length;

    /// <summary>Prepares a run. It allocates only for more particles or steps than ever before.</summary>
    /// <param name="point">The value of each axis, which every particle has until <see cref="Axis"/> is written.</param>
    /// <param name="firstNumber">The particles are numbered from here on.</param>
    public void Reset(RegionInputs region, ReadOnlySpan<double> point, int count, ulong key, int firstNumber = 0)
    {
        Count = count;
        Row = -1;
        haveParametersChanged = true;
        MakeRoom(point.Length);
        if (!ReferenceEquals(inputs, region))
        {
            inputs = region;
            evaluator.Bind(region);
        }

        for (var axis = 0; axis < point.Length; axis++)
        {
            if (axisColumns[axis] < 0)
            {
                evaluator.SetAxis(axis, point[axis]);
            }
            else
            {
                columns[axisColumns[axis]].AsSpan(0, Padded).Fill(point[axis]);
            }
        }

        for (var particle = 0; particle < Padded; particle++)
        {
            numbers[particle] = firstNumber + particle;
        }

        evaluator.Compute(Need.RowHolds);
        evaluator.Compute(Need.Start);
        evaluator.Compute(Need.Tables);
        block.Reset(evaluator, region, key);
        rowHolds = evaluator.Read(model.Compiled.RowHolds)[0] != 0;
        foreach (var slot in columns.AsSpan(0, program.Slots.Length))
        {
            slot.AsSpan(0, Padded).Fill(rowHolds ? 0 : double.NaN);
        }
    }

    /// <summary>Each particle's value of an axis that varies. The caller may rewrite it, until the particles next advance.</summary>
    public Span<double> Axis(int axis)
    {
        haveParametersChanged = true;
        return columns[axisColumns[axis]].AsSpan(0, Count);
    }

    /// <summary>Slot 0 is NaN for a particle that has broken a bound or a range, whose other slots mean nothing. Else it is 0.</summary>
    public Span<double> Slot(int slot) => columns[slot].AsSpan(0, Count);

    /// <summary>One of <see cref="ParticleModel.Readings"/>, as of the last call of <see cref="Advance"/> that asked for them.</summary>
    public ReadOnlySpan<double> Reading(int reading) => readings[reading].AsSpan(0, Count);

    /// <summary>Takes each block through all the rows up to this one. The first call starts the particles.</summary>
    /// <param name="reads">Whether to work out the readings on that row.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(int toRow, bool reads = false)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(toRow, Math.Max(Row, 0));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(toRow, inputs!.Rows);
        for (var first = 0; first < Count && rowHolds; first += program.BlockLanes)
        {
            var lanes = Math.Min(program.BlockLanes, Padded - first);
            block.Take(first, numbers.AsSpan(first, lanes), Count - first);
            Load(program.Slots, columns, first);
            SetUp(first);
            block.Run(Row, toRow);
            Store(program.Slots, columns, first);
            if (reads)
            {
                block.Read(toRow);
                Store(program.Readings, readings, first);
            }
        }

        Row = toRow;
        haveParametersChanged = false;
    }

    /// <summary>Gives each particle the slots and the parameters of its ancestor.</summary>
    public void Resample(ReadOnlySpan<int> ancestors)
    {
        foreach (ref var column in columns.AsSpan())
        {
            Gather(column, ancestors, spare);
            spare.AsSpan(Count..Padded).Fill(spare[0]);
            (column, spare) = (spare, column);
        }
    }

    /// <summary>Writes the row, the slots and the parameters, but not the numbers or the fault.</summary>
    public void Save(BinaryWriter writer)
    {
        writer.Write(Row);
        foreach (var column in columns.AsSpan(0, FirstKept))
        {
            writer.Write(MemoryMarshal.AsBytes(column.AsSpan(0, Count)));
        }
    }

    /// <summary>Goes on from where other particles were saved, after the same <see cref="Reset"/>.</summary>
    /// <exception cref="EndOfStreamException">The bytes are too few.</exception>
    public void Restore(BinaryReader reader)
    {
        Row = reader.ReadInt32();
        haveParametersChanged = true;
        foreach (var column in columns.AsSpan(0, FirstKept))
        {
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(column.AsSpan(0, Count)));
            column.AsSpan(Count..Padded).Fill(column[0]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(ReadOnlySpan<double> from, ReadOnlySpan<int> ancestors, Span<double> to)
    {
        to = to[..ancestors.Length];
        for (var particle = 0; particle < ancestors.Length; particle++)
        {
            to[particle] = from[ancestors[particle]];
        }
    }

    private void SetUp(int first)
    {
        foreach (var (axis, place) in program.Axes)
        {
            Load([place], columns.AsSpan(axisColumns[axis]), first);
        }

        if (haveParametersChanged || !model.KeepsDerivedValues)
        {
            block.SetUp();
            Store(program.Kept, columns.AsSpan(FirstKept), first);
        }
        else
        {
            Load(program.Kept, columns.AsSpan(FirstKept), first);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(ReadOnlySpan<int> cells, ReadOnlySpan<double[]> from, int first)
    {
        for (var i = 0; i < cells.Length; i++)
        {
            var cell = block.Cell(cells[i]);
            from[i].AsSpan(first, cell.Length).CopyTo(cell);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Store(ReadOnlySpan<int> cells, ReadOnlySpan<double[]> to, int first)
    {
        for (var i = 0; i < cells.Length; i++)
        {
            block.Cell(cells[i]).CopyTo(to[i].AsSpan(first));
        }
    }

    private void MakeRoom(int axes)
    {
        if (Padded <= spare.Length && axes == axisColumns.Length)
        {
            return;
        }

        var count = program.Slots.Length;
        axisColumns = new int[axes];
        for (var axis = 0; axis < axes; axis++)
        {
            axisColumns[axis] = (model.Compiled.Lanes & Node.Axis(axis)) != 0 ? count++ : -1;
        }

        count += program.Kept.Length;
        var bytes = (long)sizeof(double) * Padded * (count + program.Readings.Length);
        if (!Heap.CouldHold(bytes))
        {
            throw Heap.Exhausted($"{Count:N0} particles of this model take {Heap.Show(bytes)} on each thread.");
        }

        double[][] NewColumns(int many) => [.. Enumerable.Range(0, many).Select(_ => new double[Padded])];
        columns = NewColumns(count);
        readings = NewColumns(program.Readings.Length);
        spare = new double[Padded];
        numbers = new int[Padded];
    }
}
