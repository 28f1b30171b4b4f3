using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Resampling;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Conclusions;

/// <summary>Draws one profile entry's permutation test again, to keep its differences.</summary>
internal static class Histogram
{
    public static PermutationHistogram? Of(FittedRegion fit, BootstrapOptions options)
    {
        if (fit.Grid.Axes.Count == 0)
        {
            return null;
        }

        var (axis, index) = Chosen(fit) ?? FarEndOfLongest(fit);
        var entry = fit.Grid.FirstEntries[axis] + index;
        var residuals = new Residuals(fit.Plan, fit.Setup, fit.Bench);
        double[] Squares(long point) => Array.ConvertAll(residuals.OfPoint(point), residual => residual * residual);

        var (best, rival) = (Squares(fit.Best), Squares(fit.Tally.Profiles.PointOf(entry)));
        var (split, picks, pool) = (new Split(options, fit.Setup, best), new int[best.Length + 1], best.Sum() + rival.Sum());
        var differences = new double[options.Permutations];
        for (var draw = 0; draw < differences.Length; draw++)
        {
            var (sum, rivals) = split.Draw(draw, picks);
            foreach (var pick in picks.AsSpan(0, rivals))
            {
                sum += rival[pick];
            }

            differences[draw] = (2 * sum - pool) / best.Length;
        }

        return new(
            new(fit.Grid.Axes[axis].Parameter, fit.Grid.Values[axis][index]),
            rival.Average() - best.Average(),
            Permutation.Percentile(fit.Tally.PermutationScores[entry], options),
            differences);
    }

    private static (int Axis, int Index)? Chosen(FittedRegion fit) =>
        fit.Job.Report.Histogram is var (parameter, value) && fit.Grid.Find(parameter) is >= 0 and var axis
        && Array.IndexOf(fit.Grid.Values[axis], value) is >= 0 and var index && double.IsFinite(fit.ProfileOf(axis)[index])
            ? (axis, index)
            : null;

    private static (int Axis, int Index) FarEndOfLongest(FittedRegion fit)
    {
        var axis = Enumerable.Range(0, fit.Grid.Axes.Count).MaxBy(one => fit.Grid.Values[one].Length);
        var (values, best) = (fit.Grid.Values[axis], fit.Grid.ValueOf(fit.Best, axis));
        return (
            axis,
            Enumerable.Range(0, values.Length).Where(i => double.IsFinite(fit.ProfileOf(axis)[i])).MaxBy(i => Math.Abs(values[i] - best)));
    }
}
