using System.Runtime.CompilerServices;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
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

    /// <summary>Roughly what it takes to cut, measure and load one box.</summary>
    private const double BoxCycles = 120;

    private readonly Simulator simulator;
    private readonly int lastRow;
    private readonly double earlierCycles;

    // By axis and lane: the low ends, and then the high ones. An axis that is not wide has none.
    private readonly double[][] ends;

    public BoxEvaluator(BoxModel model, int axes, RegionInputs inputs, SimulatorPool pool)
    {
        simulator = pool.For(model.Bounds, UsualBoxes);
        simulator.Bind(inputs);
        simulator.CheckEvery = RowsBetweenChecks;
        lastRow = inputs.Rows;
        earlierCycles = simulator.Cycles;
        ends = new double[2 * axes][];
        for (var end = 0; end < ends.Length; end++)
        {
            ends[end] = (model.Wide & Node.Axis(end % axes)) == 0 ? [] : new double[Batch];
        }
    }

    /// <summary>How many boxes it has bounded.</summary>
    public long Boxes { get; private set; }

    public double Cycles => simulator.Cycles - earlierCycles + BoxCycles * Boxes;

    public double RowCycles => simulator.Model.RowCycles;

    /// <summary>Gives a value to an axis that is not wide.</summary>
    public void SetAxis(int axis, double value) => simulator.Evaluator.SetAxis(axis, value);

    /// <summary>Raises each box's <see cref="Box.Least"/>. The simulation of one that is ruled out may stop early.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Bound(Span<Box> boxes, BoxSides[] sides)
    {
        Boxes += boxes.Length;
        simulator.SetLaneCount(boxes.Length);
        var laneBounds = simulator.LaneBounds;
        for (var lane = 0; lane < boxes.Length; lane++)
        {
            laneBounds[lane] = boxes[lane].Bound;
            for (var side = 0; side < Box.SideCount; side++)
            {
                sides[side].Write(boxes[lane].Sides[side], ends, lane);
            }
        }

        for (var end = 0; end < ends.Length; end++)
        {
            if (ends[end].Length > 0)
            {
                ends[end].AsSpan(0, boxes.Length).CopyTo(simulator.LaneAxis(end, ends[end][0]));
            }
        }

        simulator.Evaluator.Compute(Need.Tables);
        simulator.Start();
        simulator.Advance(lastRow, double.NegativeInfinity);
        var least = simulator.Slot(0);
        for (var lane = 0; lane < boxes.Length; lane++)
        {
            boxes[lane].Least = double.MaxNative(boxes[lane].Least, least[lane]);
        }
    }
}
