using System.Runtime.CompilerServices;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Kernels;

/// <summary>
/// Runs a model forwards and then backwards, for the raw loss and its gradient at one vector of points. It keeps the tables of every
/// region that it has run, so that pooled regions can take turns. Not thread-safe.
/// </summary>
internal sealed unsafe class ReverseSimulator
{
    private const int FirstTapeLength = 1 << 12;

    private readonly ReverseProgram program;
    private readonly int lanes;
    private readonly PinnedBuffer<nint> areas = new((int)MemoryArea.Tape + 1);
    private readonly PinnedBuffer<double> memory;
    private readonly Dictionary<RegionInputs, Uniforms> uniforms = new(ReferenceEqualityComparer.Instance);
    private readonly double[] losses;

    // The forward kernels that have run. Adaptive steps leave their number open, so the tape grows as it must.
    private readonly List<(TwoWayKernel FormulaKernel, nint Entries)> taken = [];
    private PinnedBuffer<double> tape = new(FirstTapeLength);
    private int tapeLength = FirstTapeLength;
    private int tapeEnd;

    public ReverseSimulator(ReverseProgram program)
    {
        this.program = program;
        lanes = program.Lanes;
        losses = new double[lanes];
        (MemoryArea MemoryArea, int Cells)[] layout =
        [
            (MemoryArea.Scratch, program.ScratchCells), (MemoryArea.Axes, program.Axes), (MemoryArea.Hoisted, program.HoistedCells),
            (MemoryArea.From, program.Slots), (MemoryArea.To, program.Slots),
        ];
        memory = new(layout.Sum(part => part.Cells) * lanes);
        var next = memory.Start;
        foreach (var (area, cells) in layout)
        {
            this[area] = next;
            next += cells * lanes;
        }
    }

    /// <summary>By lane, of the last run. A point that breaks a constraint has NaN.</summary>
    public ReadOnlySpan<double> Losses => losses;

    private ref double* this[MemoryArea area] => ref ((double**)areas.Start)[(int)area];

    /// <summary>An axis's value in each lane, for the caller to write.</summary>
    public Span<double> Axis(int axis) => Vector(MemoryArea.Axes, axis);

    /// <summary>By lane, the derivative of the last run's loss by an axis.</summary>
    public ReadOnlySpan<double> Slopes(int axis) => Vector(MemoryArea.From, axis);

    public bool KeepsConstraints(int lane) => Vector(MemoryArea.Hoisted, program.ExclusionCell)[lane] == 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(RegionInputs inputs)
    {
        if (!uniforms.TryGetValue(inputs, out var region))
        {
            uniforms[inputs] = region = new(
                Tabulate(program.Scalars, inputs, 1),
                Tabulate(program.WarmUp?.Tables ?? [], inputs, inputs.Timeline.WarmUpSteps),
                Tabulate(program.Main.Tables, inputs, inputs.Steps));
        }

        taken.Clear();
        tapeEnd = 0;
        this[MemoryArea.Scalars] = region.Scalars.Start;
        Run(program.Start);
        if (program.WarmUp is { } warmUp)
        {
            Forwards(warmUp, region.WarmUpTables.Start, rows: 1);

            // The warm-up's end sets the loss afresh.
            Vectors.AddTo(Vector(MemoryArea.From, 0), 1, Vector(MemoryArea.Hoisted, program.ExclusionCell));
        }

        Forwards(program.Main, region.Tables.Start, inputs.Rows);
        Vector(MemoryArea.From, 0).CopyTo(losses);
        Backwards();
        Run(program.Finish);
        GC.KeepAlive(this);
    }

    /// <summary>The values of nodes that are the same in every lane, step after step.</summary>
    private static PinnedBuffer<double> Tabulate(IReadOnlyList<Node> nodes, RegionInputs inputs, int steps)
    {
        var columns = new Dictionary<Node, double[]>();
        static double At(double[] column, int step) => column[Math.Min(step, column.Length - 1)];
        foreach (var node in Node.Reach(nodes))
        {
            var column = columns[node] = new double[node.DependsOn(Dependence.Time) ? steps : 1];
            if (node.Subroutine is { } subroutine)
            {
                column[0] = subroutine.At(Array.ConvertAll(node.Arguments, argument => columns[argument][0]));
            }
            else if (node.Operation is { } operation)
            {
                var (a, b, c) = Array.ConvertAll(node.Arguments, argument => columns[argument]).AsThree();
                for (var step = 0; step < column.Length; step++)
                {
                    column[step] = operation.Apply(At(a, step), At(b, step), At(c, step));
                }
            }
            else if (node.DependsOn(Dependence.Time))
            {
                inputs.Fill(node.Leaf!, column);
            }
            else
            {
                column[0] = node.Constant ?? inputs.Scalar(node.Leaf!);
            }
        }

        var table = new PinnedBuffer<double>(nodes.Count * steps);
        foreach (var (place, column) in nodes.Select(node => columns[node]).Index())
        {
            for (var step = 0; step < steps; step++)
            {
                table.Start[step * nodes.Count + place] = column[step];
            }
        }

        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Vector(MemoryArea area, int cell) => new(this[area] + cell * lanes, lanes);

    // A row's end reads the entries of the step just taken.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forwards(TwoWayLoop loop, double* entries, int rows)
    {
        var width = loop.Tables.Count;
        for (var row = 0; row < rows; row++)
        {
            for (var step = 0; step < loop.Steps; step++, entries += width)
            {
                do
                {
                    Take(loop.Step, entries);
                }
                while (loop.RepeatingSlot is { } slot && AnyIsTrue(Vector(MemoryArea.From, slot)));
            }

            if (loop.RowEnd is { } rowEnd)
            {
                Take(rowEnd, entries - width);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AnyIsTrue(Span<double> conditions)
    {
        var isAnyTrue = false;
        foreach (var condition in conditions)
        {
            isAnyTrue |= condition >= 0.5;
        }

        return isAnyTrue;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Take(TwoWayKernel kernel, double* entries)
    {
        while (tapeEnd + kernel.TapeCells * lanes > tapeLength)
        {
            LengthenTape();
        }

        this[MemoryArea.Entries] = entries;
        this[MemoryArea.Tape] = tape.Start + tapeEnd;
        Run(kernel.Forward);
        tapeEnd += kernel.TapeCells * lanes;
        taken.Add((kernel, (nint)entries));
    }

    private void LengthenTape()
    {
        var length = 2L * tapeLength;
        if (length > Array.MaxLength / 2 || !Heap.CouldHold(2 * length * sizeof(double)))
        {
            throw Heap.Exhausted($"The model's gradient takes over {Heap.Show((long)tapeLength * sizeof(double))} on each thread.");
        }

        var longer = new PinnedBuffer<double>((int)length);
        tape.Slice(0, tapeEnd).CopyTo(longer.Slice(0, tapeEnd));
        tape = longer;
        tapeLength = (int)length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backwards()
    {
        new Span<double>(this[MemoryArea.From], program.Slots * lanes).Clear();
        Vector(MemoryArea.From, 0).Fill(1);
        for (var i = taken.Count - 1; i >= 0; i--)
        {
            var (kernel, entries) = taken[i];
            tapeEnd -= kernel.TapeCells * lanes;
            this[MemoryArea.Entries] = (double*)entries;
            this[MemoryArea.Tape] = tape.Start + tapeEnd;
            Run(kernel.Backward);
        }
    }

    /// <summary>Runs a kernel, and makes what it has written the next one's input.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Run(FormulaKernel kernel)
    {
        Interrupt.Poll();
        kernel.Run((double**)areas.Start);
        var written = this[MemoryArea.To];
        this[MemoryArea.To] = this[MemoryArea.From];
        this[MemoryArea.From] = written;
    }

    private sealed record Uniforms(PinnedBuffer<double> Scalars, PinnedBuffer<double> WarmUpTables, PinnedBuffer<double> Tables);
}
