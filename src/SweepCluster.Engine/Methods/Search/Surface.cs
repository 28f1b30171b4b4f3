using System.Runtime.CompilerServices;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Search;

/// <summary>The loss over two axes, through the best point of the grid.</summary>
internal sealed class Surface(RegionPlan region, long best)
{
    private const int MostValues = 1_000;

    private readonly Grid grid = region.Grid;

    /// <summary>Null for a grid of fewer than two axes.</summary>
    /// <param name="wanted">See <see cref="Grid.SurfaceAxes"/>.</param>
    public LossSurface? Draw(IReadOnlyList<string> wanted, SimulatorPool pool)
    {
        if (grid.SurfaceAxes(wanted) is not [var x, var y])
        {
            return null;
        }

        var across = Thinned(x);
        var up = Thinned(y);
        var xs = AxisOf(x, across);
        var ys = AxisOf(y, up);

        // The search has often compiled the model with just these lanes, and a small one for as many of them.
        var lanes = Enumerable.Range(0, grid.Axes.Count).Aggregate(Dependence.None, (all, axis) => all | Node.Axis(axis));
        var simulator = pool.For(region.Kernels.Loss(lanes), (int)Math.Min(grid.Combinations, MostValues));
        simulator.Bind(region.Inputs);
        simulator.SetLaneCount(across.Length);
        foreach (var (axis, value) in grid.ValuesOf(best).Index())
        {
            simulator.LaneAxis(axis, value).Fill(value);
        }

        double[] columns = [.. xs.Values];
        columns.CopyTo(simulator.LaneAxis(x, columns[0]));
        var losses = new double[across.Length * up.Length];
        for (var row = 0; row < up.Length; row++)
        {
            simulator.LaneAxis(y, ys.Values[row]).Fill(ys.Values[row]);
            SimulateRow(simulator, losses.AsSpan(row * across.Length, across.Length));
        }

        return new(xs, ys, losses);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SimulateRow(Simulator simulator, Span<double> losses)
    {
        if (!simulator.StartBatch())
        {
            losses.Fill(double.NaN);
            return;
        }

        simulator.Advance(region.Inputs.Rows);
        var raw = simulator.Slot(0);
        var scale = region.Scale;
        for (var column = 0; column < losses.Length; column++)
        {
            losses[column] = double.IsFinite(raw[column]) ? scale.Report(raw[column]) : double.NaN;
        }
    }

    private Setting AxisOf(int axis, int[] indices) =>
        new(grid.Axes[axis].Parameter, Array.ConvertAll(indices, index => grid.Values[axis][index]));

    /// <summary>Evenly spaced indices in rising order of value, with both ends and the best point's among them.</summary>
    private int[] Thinned(int axis)
    {
        var rising = grid.Rising(axis);
        var ofBest = grid.IndexOf(best, axis);
        var spaced = Enumerable.Range(0, MostValues - 1).Select(i => (int)((long)i * (rising.Length - 1) / (MostValues - 2))).ToHashSet();
        return rising.Length <= MostValues ? rising : [.. rising.Where((index, rank) => index == ofBest || spaced.Contains(rank))];
    }
}
