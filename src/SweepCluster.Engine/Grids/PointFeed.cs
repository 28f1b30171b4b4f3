using System.Runtime.CompilerServices;
using SweepCluster.Engine.Kernels;

namespace SweepCluster.Engine.Grids;

/// <summary>Hands a sink the wanted points of a row that has been simulated, and tells it which point each is.</summary>
/// <param name="indices">By axis. The <see cref="Walker"/> sets those of the row, and this sets those of the lane.</param>
internal sealed class PointFeed(Grid grid, Tiling tiling, Simulator simulator, LoadedLanes lanes, IPointSink sink, int[] indices)
{
    private readonly double[] bounds = sink.Bounds;
    private readonly Reading[] parameters = [.. simulator.Model.Recurrence.Values.Select(simulator.Evaluator.Read)];
    private int lane;

    /// <summary>The index on each axis of the point being taken.</summary>
    public ReadOnlySpan<int> Indices => indices;

    /// <summary>The number of the point being taken.</summary>
    public long Point
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var point = 0L;
            for (var axis = 0; axis < indices.Length; axis++)
            {
                point += indices[axis] * grid.Strides[axis];
            }

            return point;
        }
    }

    /// <summary>Gives some parameters of the point being taken, by their places in the model.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadParameters(int[] which, Span<double> values)
    {
        simulator.Evaluator.Compute(Need.Values);
        for (var i = 0; i < which.Length; i++)
        {
            values[i] = parameters[which[i]][lane];
        }
    }

    /// <summary>The greatest bound of the profile entries that all lanes of the present row have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RowBound() =>
        tiling.Late.GreatestBound(bounds, indices, atLeast: tiling.Outer.GreatestBound(bounds, indices, bounds[0]));

    /// <param name="blocks">Those that the last branch kept.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void HandOver(ReadOnlySpan<int> blocks)
    {
        var losses = simulator.BranchLosses;
        var laneBounds = simulator.LaneBounds;
        var rowBound = RowBound();

        // Losses often fall from lane to lane, and each would be the row's best so far if the very best were not taken first.
        var best = sink.Profiles is null ? -1 : BestLane(blocks, rowBound);
        if (best >= 0)
        {
            Take(best);
            rowBound = RowBound();
        }

        foreach (var block in blocks)
        {
            var first = block / sizeof(double);
            var end = Math.Min(first + simulator.BlockLanes, losses.Length);
            for (var l = first; l < end; l++)
            {
                if (losses[l] <= double.MaxNative(rowBound, laneBounds[l]) && double.IsFinite(losses[l]) && l != best)
                {
                    Take(l);
                    rowBound = RowBound();
                }
            }
        }
    }

    /// <summary>The lane of the least finite loss below a bound, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int BestLane(ReadOnlySpan<int> blocks, double bound)
    {
        var losses = simulator.BranchLosses;
        var best = -1;
        foreach (var block in blocks)
        {
            var first = block / sizeof(double);
            var end = Math.Min(first + simulator.BlockLanes, losses.Length);
            for (var l = first; l < end; l++)
            {
                if (losses[l] < bound && double.IsFinite(losses[l]))
                {
                    bound = losses[l];
                    best = l;
                }
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Take(int wanted)
    {
        lane = wanted;
        lanes.Decode(lane, indices);
        sink.Take(this, simulator.BranchLosses[lane]);
        simulator.LaneBounds[lane] = tiling.Lanes.GreatestBound(bounds, indices, atLeast: double.NegativeInfinity);
    }
}
