using System.Runtime.CompilerServices;
using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Grids;

/// <summary>Some of a grid's axes, with their combinations numbered in grid order. With no axes there is one combination.</summary>
internal sealed class Subgrid
{
    private readonly Grid grid;

    public Subgrid(Grid grid, Dependence axes)
    {
        this.grid = grid;
        Mask = axes;
        Axes = [.. Enumerable.Range(0, grid.Axes.Count).Where(axis => (axes & Node.Axis(axis)) != 0)];
        Count = Axes.Aggregate(1L, (count, axis) => count * grid.Values[axis].Length);
    }

    public Dependence Mask { get; }

    public int[] Axes { get; }

    public long Count { get; }

    /// <summary>Writes a combination's index on each of these axes, and leaves the other axes' alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Decode(long combination, int[] indices)
    {
        for (var i = Axes.Length - 1; i > 0; i--)
        {
            (combination, var index) = Math.DivRem(combination, grid.Values[Axes[i]].Length);
            indices[Axes[i]] = (int)index;
        }

        if (Axes.Length > 0)
        {
            indices[Axes[0]] = (int)combination;
        }
    }
}
