using System.Runtime.CompilerServices;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Kernels;

namespace SweepCluster.Engine.Grids;

/// <summary>Runs the kernel that bounds the loss over a batch of boxes, one in each lane.</summary>
internal sealed class BoxEvaluator
{
    /// <summary>The most boxes that are bounded at once.</summary>
    public const int Batch = 256;

    /// <summary>How many boxes the kernel is made for. Many batches have no more, and the rest of a block is wasted.</summary>
    private const int UsualBoxes = 8;

    private const int RowsBetweenChecks = 4;

    /// <summary>Roughly what it takes to cut, update and load one box.</summary>
    private const double BoxCycles = 120;

    private readonly Simulator simulator;
    private readonly int lastRow;
    private readonly double earlierCycles;

    public BoxEvaluator(BoxModel model, RegionInputs inputs, SimulatorPool pool)
    {
        simulator = pool.For(model.Bounds, UsualBoxes);
        simulator.Bind(inputs);
        simulator.CheckEvery = RowsBetweenChecks;
        lastRow = inputs.Rows;
        earlierCycles = simulator.Cycles;
    }

    /// <summary>How many boxes it has bounded.</summary>
    public long Boxes { get; private set; }

    public double Cycles => simulator.Cycles - earlierCycles + BoxCycles * Boxes;

    public double RowCycles => simulator.Model.RowCycles;

    /// <summary>Gives a value to an axis that does not vary within a box.</summary>
    public void SetAxis(int axis, double value) => simulator.Evaluator.SetAxis(axis, value);

    /// <summary>Raises each box's <see cref="Box.LowerBound"/>. The simulation of one that is ruled out may stop early.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Bound(Span<Box> boxes, BoxSides[] sides)
    {
        Boxes += boxes.Length;
        simulator.SetLaneCount(boxes.Length);
        var laneBounds = simulator.LaneBounds;
        for (var lane = 0; lane < boxes.Length; lane++)
        {
            laneBounds[lane] = boxes[lane].Threshold;
        }

        for (var side = 0; side < Box.SideCount; side++)
        {
            sides[side].Write(boxes, side, simulator);
        }

        simulator.Evaluator.Compute(Need.Tables);
        simulator.Start();
        simulator.Advance(lastRow, double.NegativeInfinity);
        var bounds = simulator.Slot(0);
        for (var lane = 0; lane < boxes.Length; lane++)
        {
            boxes[lane].LowerBound = double.MaxNative(boxes[lane].LowerBound, bounds[lane]);
        }
    }
}
