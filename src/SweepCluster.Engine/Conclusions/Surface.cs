using SweepCluster.Engine.Compiler;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Conclusions;

/// <summary>The loss over two axes, through the best point.</summary>
internal static class Surface
{
    private const int MostValues = 1_000;

    public static LossSurface? Of(FittedRegion fit)
    {
        var grid = fit.Grid;
        var longest = Enumerable.Range(0, grid.Axes.Count).OrderByDescending(axis => grid.Values[axis].Length);
        if (fit.Job.Report.Surface.Select(grid.Find).Where(axis => axis >= 0).Concat(longest).Distinct()
            .ToArray() is not [var x, var y, ..])
        {
            return null;
        }

        var (across, up) = (Thinned(fit, x), Thinned(fit, y));
        var simulator = fit.Bench.For(fit.Setup.Family.Loss(Dependence.Axes), MostValues);
        var losses = new double[across.Length * up.Length];
        Array.Fill(losses, double.NaN);
        for (var row = 0; row < up.Length; row++)
        {
            var through = grid.With(fit.Best, y, up[row]);
            if (simulator.StartAt(fit.Setup.Feed, grid, Array.ConvertAll(across, index => grid.With(through, x, index))))
            {
                simulator.Advance(fit.Setup.Feed.Rows);
                for (var column = 0; column < across.Length; column++)
                {
                    var raw = simulator.Slot(0)[column];
                    losses[row * across.Length + column] = double.IsFinite(raw) ? fit.Scale.Report(raw) : double.NaN;
                }
            }
        }

        Setting Axis(int axis, int[] indices) =>
            new(grid.Axes[axis].Parameter, Array.ConvertAll(indices, index => grid.Values[axis][index]));
        return new(Axis(x, across), Axis(y, up), losses);
    }

    /// <summary>Evenly spaced indices in rising order of value, with both ends and the best point's among them.</summary>
    private static int[] Thinned(FittedRegion fit, int axis)
    {
        var (rising, best) = (fit.Grid.Rising(axis), fit.Grid.IndexOf(fit.Best, axis));
        var spaced = Enumerable.Range(0, MostValues - 1).Select(i => (int)((long)i * (rising.Length - 1) / (MostValues - 2))).ToHashSet();
        return rising.Length <= MostValues ? rising : [.. rising.Where((index, rank) => index == best || spaced.Contains(rank))];
    }
}
