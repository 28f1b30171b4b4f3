using System.Runtime.CompilerServices;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Grids;

/// <summary>The sides that boxes have along one subgrid: how they are cut, and which values and profile entries they span.</summary>
/// <param name="grain">Cuts fall on multiples of this where they can.</param>
internal sealed class BoxSides(Grid grid, Subgrid subgrid, int grain, IPointSink sink)
{
    private readonly double[] bounds = sink.Bounds;
    private readonly bool[]? ruledOut = sink.RuledOut;
    private long origin;
    private double commonBound;

    /// <param name="first">The combination from which sides count their places.</param>
    /// <param name="bound">The greatest bound of the entries that all boxes have in common.</param>
    public void MoveTo(long first, double bound)
    {
        origin = first;
        commonBound = bound;
    }

    /// <summary>Gives a side its threshold, and returns whether it has a point that no profile entry rules out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool UpdateThreshold(ref Side side)
    {
        side.Threshold = commonBound;
        for (var place = 0; place < subgrid.Axes.Length; place++)
        {
            var (index, count) = IndicesOf(side, place);
            var first = grid.FirstEntries[subgrid.Axes[place]] + index;
            if (ruledOut is not null && !ruledOut.AsSpan(first, count).Contains(false))
            {
                return false;
            }

            side.Threshold = double.MaxNative(side.Threshold, Wide.Greatest(bounds.AsSpan(first, count)));
        }

        return true;
    }

    /// <summary>Where a side's second half starts. The cut goes across the slowest axis that varies within the side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int MiddleOf(Side side)
    {
        var start = 0L;
        var unit = grain == 1 || side.First / grain == side.Last / grain ? 1L : grain;
        for (var place = subgrid.Axes.Length - 2; place >= 0; place--)
        {
            var stride = subgrid.Strides[place];
            if (stride >= unit && (origin + side.First) / stride != (origin + side.Last) / stride)
            {
                start = origin;
                unit = stride;
            }
        }

        if (unit == 1)
        {
            return (side.First + side.Last + 1) / 2;
        }

        var firstUnit = (start + side.First) / unit;
        var lastUnit = (start + side.Last) / unit;
        return (int)((firstUnit + lastUnit + 1) / 2 * unit - start);
    }

    /// <summary>Gives each box's lane the least and the greatest value that one of its sides has on each axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(ReadOnlySpan<Box> boxes, int side, Simulator simulator)
    {
        for (var place = 0; place < subgrid.Axes.Length; place++)
        {
            var axis = subgrid.Axes[place];
            var values = grid.Values[axis];
            var isOrdered = grid.IsOrdered[axis];
            var lows = simulator.LaneAxis(axis, values[0]);
            var highs = simulator.LaneAxis(grid.Values.Length + axis, values[0]);
            for (var lane = 0; lane < boxes.Length; lane++)
            {
                var (first, count) = IndicesOf(boxes[lane].Sides[side], place);
                var low = double.MinNative(values[first], values[first + count - 1]);
                var high = double.MaxNative(values[first], values[first + count - 1]);
                for (var index = first; !isOrdered && index < first + count; index++)
                {
                    low = double.MinNative(low, values[index]);
                    high = double.MaxNative(high, values[index]);
                }

                lows[lane] = low;
                highs[lane] = high;
            }
        }
    }

    /// <summary>The indices that a side spans on one axis. A side that goes past the axis's end spans them all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int First, int Count) IndicesOf(in Side side, int place)
    {
        if (subgrid.Axes.Length == 1)
        {
            return ((int)origin + side.First, side.Count);
        }

        var length = grid.Values[subgrid.Axes[place]].Length;
        var first = (origin + side.First) / subgrid.Strides[place];
        var count = (origin + side.Last) / subgrid.Strides[place] - first + 1;
        first %= length;
        return first + count > length ? (0, length) : ((int)first, (int)count);
    }
}
