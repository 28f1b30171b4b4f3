using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Bootstrap;

/// <summary>Draws one profile entry's permutation test again, to keep its differences.</summary>
internal sealed class Histogram(RegionPlan region, Minima profiles, BootstrapOptions options)
{
    private readonly Grid grid = region.Grid;

    /// <param name="wanted">The profile value to test against. The far end of the longest axis stands in for one that has no fit.</param>
    /// <param name="percentileOf">The test's outcome for a profile entry.</param>
    public PermutationHistogram Draw(AxisValue? wanted, Func<int, double> percentileOf, SimulatorPool pool)
    {
        var (axis, index) = Find(wanted) ?? FarEndOfLongest();
        var entry = grid.FirstEntries[axis] + index;
        var residuals = new Residuals(region, pool);
        double[] Squares(long point) => Array.ConvertAll(residuals.OfPoint(point), residual => residual * residual);
        var best = Squares(profiles.PointOf(0));
        var rival = Squares(profiles.PointOf(entry));

        var split = new Split(options, region, best);
        var picks = new int[best.Length + 1];
        var total = best.Sum() + rival.Sum();
        var differences = new double[options.Permutations];
        for (var draw = 0; draw < differences.Length; draw++)
        {
            var (sum, rivals) = split.Draw(draw, picks);
            foreach (var pick in picks.AsSpan(0, rivals))
            {
                sum += rival[pick];
            }

            differences[draw] = (2 * sum - total) / best.Length;
        }

        var against = new AxisValue(grid.Axes[axis].Parameter, grid.Values[axis][index]);
        return new(against, rival.Average() - best.Average(), percentileOf(entry), differences);
    }

    private bool HasFit(int axis, int index) => profiles.Has(grid.FirstEntries[axis] + index);

    private (int Axis, int Index)? Find(AxisValue? wanted)
    {
        var axis = wanted is null ? -1 : grid.Find(wanted.Parameter);
        var index = axis < 0 ? -1 : Array.IndexOf(grid.Values[axis], wanted!.Value);
        return index >= 0 && HasFit(axis, index) ? (axis, index) : null;
    }

    private (int Axis, int Index) FarEndOfLongest()
    {
        var axis = Enumerable.Range(0, grid.Axes.Count).MaxBy(one => grid.Values[one].Length);
        var values = grid.Values[axis];
        var best = grid.ValueOf(profiles.PointOf(0), axis);
        var fitted = Enumerable.Range(0, values.Length).Where(index => HasFit(axis, index));
        return (axis, fitted.MaxBy(index => Math.Abs(values[index] - best)));
    }
}
