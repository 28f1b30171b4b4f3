using System.Runtime.CompilerServices;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Grids;

/// <summary>Puts a piece of the lane axes into a simulator, with each lane's bound, and knows which point each lane holds.</summary>
internal sealed class LoadedLanes(Grid grid, Tiling tiling, Simulator simulator, IPointSink sink)
{
    private readonly int[] axes = tiling.Lanes.Axes;
    private readonly double[] bounds = sink.Bounds;
    private readonly bool[]? ruledOut = sink.RuledOut;
    private readonly int[] decoded = new int[grid.Axes.Count];

    // By lane axis and lane.
    private readonly int[][] laneIndices = Array.ConvertAll(tiling.Lanes.Axes, _ => new int[tiling.LaneCut.Size]);
    private Piece loaded;

    public int Count => loaded.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Piece piece)
    {
        if (piece != loaded)
        {
            loaded = piece;
            simulator.SetLaneCount(piece.Count);
            for (var i = 0; i < axes.Length; i++)
            {
                LoadAxis(axes[i], laneIndices[i]);
            }
        }
    }

    /// <param name="only">By block, whether it will be simulated. If it is empty, all will.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LoadBounds(ReadOnlySpan<bool> only)
    {
        var all = simulator.LaneBounds;
        var size = only.IsEmpty ? all.Length : simulator.BlockLanes;
        for (int start = 0, block = 0; start < all.Length; start += size, block++)
        {
            if (!only.IsEmpty && !only[block])
            {
                continue;
            }

            var laneBounds = all[start..Math.Min(start + size, all.Length)];
            laneBounds.Fill(double.NegativeInfinity);
            for (var i = 0; i < axes.Length; i++)
            {
                var first = grid.FirstEntries[axes[i]];
                var index = laneIndices[i].AsSpan(start);
                for (var l = 0; l < laneBounds.Length; l++)
                {
                    laneBounds[l] = double.MaxNative(laneBounds[l], bounds[first + index[l]]);
                }
            }
        }
    }

    /// <summary>Writes a lane's index on each lane axis into a point's indices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Decode(int lane, int[] indices)
    {
        for (var i = 0; i < axes.Length; i++)
        {
            indices[axes[i]] = laneIndices[i][lane];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LoadAxis(int axis, int[] index)
    {
        var values = simulator.LaneAxis(axis, grid.Values[axis][0]);
        for (var l = 0; l < values.Length; l++)
        {
            tiling.Lanes.Decode(loaded.First + l, decoded);
            index[l] = decoded[axis];
            values[l] = grid.Values[axis][index[l]];
            if (ruledOut is not null && ruledOut[grid.FirstEntries[axis] + index[l]])
            {
                simulator.LeaveOut(l);
            }
        }
    }
}
