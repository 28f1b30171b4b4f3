using System.Runtime.CompilerServices;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;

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
        Strides = new long[Axes.Length];
        for (var place = Axes.Length - 1; place >= 0; place--)
        {
            Strides[place] = Count;
            Count *= grid.Values[Axes[place]].Length;
        }
    }

    public Dependence Mask { get; }

    public int[] Axes { get; }

    /// <summary>For each of the axes, how many consecutive combinations have one of its values.</summary>
    public long[] Strides { get; }

    public long Count { get; } = 1;

    /// <summary>The combination that a point of the grid has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Of(long point)
    {
        var combination = 0L;
        for (var place = 0; place < Axes.Length; place++)
        {
            combination += grid.IndexOf(point, Axes[place]) * Strides[place];
        }

        return combination;
    }

    /// <summary>Decodes a combination and sets an evaluator's axes to it, unless one of its profile entries is ruled out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MoveTo(long combination, int[] indices, bool[]? ruledOut, Evaluator evaluator)
    {
        Decode(combination, indices);
        foreach (var axis in Axes)
        {
            if (ruledOut is not null && ruledOut[grid.FirstEntries[axis] + indices[axis]])
            {
                return false;
            }

            evaluator.SetAxis(axis, grid.Values[axis][indices[axis]]);
        }

        return true;
    }

    /// <summary>The greatest bound of a point's profile entries on these axes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double GreatestBound(double[] bounds, int[] indices, double atLeast)
    {
        var greatest = atLeast;
        foreach (var axis in Axes)
        {
            greatest = double.MaxNative(greatest, bounds[grid.FirstEntries[axis] + indices[axis]]);
        }

        return greatest;
    }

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
