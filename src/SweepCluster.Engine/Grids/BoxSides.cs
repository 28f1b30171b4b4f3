using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Grids;

/// <summary>The sides that boxes have along one subgrid: how they are cut, and which values and profile entries they span.</summary>
/// <param name="grain">Cuts fall on multiples of this where they can.</param>
internal sealed class BoxSides(Grid grid, Subgrid subgrid, int grain, IPointSink sink)
{
    private readonly double[] bounds = sink.Bounds;
    private readonly bool[]? ruledOut = sink.RuledOut;
    private long origin;
    private double leastBound;

    /// <param name="first">The combination from which sides count their places.</param>
    /// <param name="bound">The greatest bound of the entries that all boxes have in common.</param>
    public void MoveTo(long first, double bound)
    {
        origin = first;
        leastBound = bound;
    }

    /// <summary>Gives a side its bound, and returns whether it has a point that no profile entry rules out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Measure(ref Side side)
    {
        side.Bound = leastBound;
        for (var place = 0; place < subgrid.Axes.Length; place++)
        {
            var (first, count) = IndicesOf(side, place);
            first += grid.FirstEntries[subgrid.Axes[place]];
            if (ruledOut is not null && !ruledOut.AsSpan(first, count).Contains(false))
            {
                return false;
            }

            side.Bound = double.MaxNative(side.Bound, Greatest(bounds.AsSpan(first, count)));
        }

        return true;
    }

    /// <summary>Where the second half starts, of a side of several combinations. It is cut across its slowest axis that varies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int MiddleOf(Side side)
    {
        var start = 0L;
        var unit = side.First / grain == side.Last / grain ? 1L : grain;
        for (var place = subgrid.Axes.Length - 2; place >= 0; place--)
        {
            var stride = subgrid.Strides[place];
            if (stride >= unit && (origin + side.First) / stride != (origin + side.Last) / stride)
            {
                start = origin;
                unit = stride;
            }
        }

        return (int)(((start + side.First) / unit + (start + side.Last) / unit + 1) / 2 * unit - start);
    }

    /// <summary>Writes a side's least and greatest value on each axis.</summary>
    /// <param name="ends">By axis and lane: the low ends, and then the high ones.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(Side side, double[][] ends, int lane)
    {
        for (var place = 0; place < subgrid.Axes.Length; place++)
        {
            var axis = subgrid.Axes[place];
            var (first, count) = IndicesOf(side, place);
            var values = grid.Values[axis].AsSpan(first, count);
            var (low, high) = (double.MinNative(values[0], values[^1]), double.MaxNative(values[0], values[^1]));
            if (!grid.IsOrdered[axis])
            {
                foreach (var value in values)
                {
                    (low, high) = (double.MinNative(low, value), double.MaxNative(high, value));
                }
            }

            ends[axis][lane] = low;
            ends[grid.Values.Length + axis][lane] = high;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Greatest(ReadOnlySpan<double> values)
    {
        var greatest = values[0];
        if (values.Length < Wide.Count)
        {
            foreach (var value in values)
            {
                greatest = double.MaxNative(greatest, value);
            }

            return greatest;
        }

        var eight = Vector512.Create(values[^Wide.Count..]);
        for (; values.Length > Wide.Count; values = values[Wide.Count..])
        {
            eight = Vector512.MaxNative(eight, Vector512.Create(values));
        }

        var four = Vector256.MaxNative(eight.GetLower(), eight.GetUpper());
        var two = Vector128.MaxNative(four.GetLower(), four.GetUpper());
        return double.MaxNative(two[0], two[1]);
    }

    /// <summary>The indices that a side spans on one axis. A side that goes past the axis's end spans them all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int First, int Count) IndicesOf(Side side, int place)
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
