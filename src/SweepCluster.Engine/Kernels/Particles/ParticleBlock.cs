using System.Runtime.CompilerServices;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Sampling;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Kernels;

/// <summary>The frame in which <see cref="Particles"/> takes one block at a time through its steps. Not thread-safe.</summary>
internal sealed unsafe class ParticleBlock
{
    private readonly ParticleModel model;
    private readonly ParticleProgram program;
    private readonly PinnedBuffer<double> memory;
    private readonly PinnedBuffer<int> numbers = new(ParticleModel.MostBlockLanes);
    private readonly byte* frame;
    private readonly ColumnCaller caller;
    private readonly Action<ColumnCall> call;

    // Where the evaluator has each of the program's tables.
    private readonly double*[] tables;
    private RegionInputs inputs = null!;
    private ulong key;

    // The block at hand. Its lanes from `count` on are idle.
    private int first;
    private int count;
    private int lanes;

    // 0 at the start, and then from 1.
    private int step;

    public ParticleBlock(ParticleModel model, ParticleProgram program)
    {
        this.model = model;
        this.program = program;
        memory = program.Layout.Allocate(out frame);
        caller = new(frame);
        call = Call;
        tables = new double*[program.Tables.Length];
    }

    /// <inheritdoc cref="Particles.Fault"/>
    public DrawFault? Fault { get; private set; }

    /// <summary>Slot 0.</summary>
    private double* Statuses => (double*)frame;

    /// <param name="evaluator">It has computed what all particles share, and keeps it during the run.</param>
    public void Reset(Evaluator evaluator, RegionInputs region, ulong runKey)
    {
        inputs = region;
        key = runKey;
        Fault = null;
        foreach (var (node, place) in program.Scalars)
        {
            *(double*)(frame + place) = *evaluator.Address(node);
        }

        for (var i = 0; i < tables.Length; i++)
        {
            tables[i] = evaluator.Address(program.Tables[i].Node);
        }
    }

    /// <summary>Turns to a block, whose slots and axes the caller must then write.</summary>
    /// <param name="laneNumbers">The number of each lane's particle, for whole strips.</param>
    /// <param name="particlesLeft">From the block's first on.</param>
    public void Take(int firstParticle, ReadOnlySpan<int> laneNumbers, int particlesLeft)
    {
        first = firstParticle;
        lanes = laneNumbers.Length;
        count = Math.Min(lanes, particlesLeft);
        laneNumbers.CopyTo(numbers.Slice(0, lanes));
    }

    public Span<double> Cell(int place) => new(frame + place, lanes);

    /// <summary>Works out what follows from each particle's own parameters, and leaves out those that break a bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetUp()
    {
        Run(program.SetUp);
        if (program.CheckBounds is null)
        {
            return;
        }

        Run(program.CheckBounds);
        var holds = Cell(program.Holds);
        for (var lane = 0; lane < holds.Length; lane++)
        {
            if (holds[lane] == 0)
            {
                Statuses[lane] = double.NaN;
            }
        }
    }

    /// <param name="fromRow">-1 to start.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int fromRow, int toRow)
    {
        if (fromRow < 0)
        {
            Start();
        }

        var steps = inputs.Timeline.StepsPerRow;
        for (var row = Math.Max(fromRow, 0); row < toRow; row++)
        {
            for (var within = 1; within <= steps; within++)
            {
                Interrupt.Poll();
                MoveTo(row * steps + within);
                Run(program.Step);
            }

            Run(program.RowEnd);
        }
    }

    /// <summary>Works out the readings on the row that the block has reached.</summary>
    public void Read(int row)
    {
        MoveTo(row * inputs.Timeline.StepsPerRow);
        Run(row == 0 ? program.ReadAtStart : program.ReadAfterRow);
    }

    private void Start()
    {
        Interrupt.Poll();
        MoveTo(0);
        Run(program.Start);
        for (var i = 0; i < program.Drawn.Length; i++)
        {
            var constraint = model.DrawnConstraints[i];
            var values = Cell(program.Drawn[i]);
            for (var lane = 0; lane < count; lane++)
            {
                if (!constraint.Bound.Allows(values[lane]) && LeaveOut(lane))
                {
                    Record(lane, new(JobPart.Model), constraint.Describe(values[lane]));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveTo(int next)
    {
        step = next;
        if (next == 0)
        {
            return;
        }

        for (var i = 0; i < tables.Length; i++)
        {
            *(double*)(frame + program.Tables[i].Place) = tables[i][next - 1];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Run(FramePass pass)
    {
        pass.Run(frame, lanes * sizeof(double), call);
        GC.KeepAlive(memory);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Call(ColumnCall column)
    {
        if (column.Node.Draw is not { } draw)
        {
            caller.Apply(column, lanes);
            return;
        }

        var firstRefused = caller.Draw(column, new DrawAddress(key, numbers.Start, step, draw.Number), lanes);
        if (firstRefused >= 0)
        {
            LeaveOutRefused(column, firstRefused);
        }
    }

    private void LeaveOutRefused(ColumnCall column, int firstRefused)
    {
        var draw = column.Node.Draw!;
        var results = Cell(column.Result);
        for (var lane = firstRefused; lane < count; lane++)
        {
            if (double.IsNaN(results[lane]) && LeaveOut(lane))
            {
                var values = new double[column.Node.Arguments.Length];
                for (var i = 0; i < values.Length; i++)
                {
                    values[i] = caller.ValueAt(column.Inputs[i], lane);
                }

                Record(lane, draw.Place, draw.Objection(values));
            }
        }
    }

    /// <summary>Returns whether its fault is the first so far. A particle that was already left out has no further faults.</summary>
    private bool LeaveOut(int lane)
    {
        var wasIn = !double.IsNaN(Statuses[lane]);
        Statuses[lane] = double.NaN;
        return wasIn && (Fault is null || (step, first + lane).CompareTo((Fault.Step, Fault.Particle)) < 0);
    }

    private void Record(int lane, JobPlace place, string cause)
    {
        var steps = inputs.Timeline.StepsPerRow;
        var (row, within) = Math.DivRem(step, steps);
        var time = within == 0 ? inputs.TimeOf(row) : double.Lerp(inputs.TimeOf(row), inputs.TimeOf(row + 1), (double)within / steps);
        Fault = new(place, cause, step, time, first + lane);
    }
}
