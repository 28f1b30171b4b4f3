using System.Runtime.CompilerServices;

namespace SweepCluster.Engine.Grids;

/// <summary>
/// Gives a value of an outer axis a tight bound before its boxes are cut, by trying the best points of the nearest values that
/// have one. Otherwise the first tile to have that value could rule out nothing, however poor its points.
/// </summary>
internal sealed class WarmStart(Walker walker, Selection selection, Minima profiles)
{
    /// <summary>How far along an axis to look.</summary>
    private const int MostDistance = 256;

    private readonly Grid grid = walker.Grid;
    private readonly Tiling tiling = walker.Tiling;
    private readonly int[] indices = new int[walker.Grid.Axes.Count];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Visit(long outer)
    {
        tiling.Outer.Decode(outer, indices);
        foreach (var axis in tiling.Outer.Axes)
        {
            if (!profiles.Has(grid.FirstEntries[axis] + indices[axis]))
            {
                TryNearest(axis, -1);
                TryNearest(axis, 1);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TryNearest(int axis, int direction)
    {
        for (var distance = 1; distance <= MostDistance; distance++)
        {
            var index = indices[axis] + direction * distance;
            if (index < 0 || index >= grid.Values[axis].Length)
            {
                return;
            }

            // An entry whose loss came from another thread has no point of its own here.
            var entry = grid.FirstEntries[axis] + index;
            if (profiles.Has(entry) && grid.IndexOf(profiles.PointOf(entry), axis) == index)
            {
                WalkAround(grid.With(profiles.PointOf(entry), axis, indices[axis]));
                return;
            }
        }
    }

    /// <summary>Simulates the block that holds a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WalkAround(long point)
    {
        var (piece, lane) = Math.DivRem(tiling.Lanes.Of(point), tiling.LaneCut.Size);
        selection.Clear();
        selection.Add(new(lane, 1), new(0, 1), new(0, 1));
        walker.Walk(tiling.LaneCut[piece], new(tiling.Late.Of(point), 1), new(tiling.Outer.Of(point), 1), selection);
    }
}
