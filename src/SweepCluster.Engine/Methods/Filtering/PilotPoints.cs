using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>
/// Finds a good point of a grid with a few small filters, since the error at a hopeless one would call for far too many particles. The
/// first round is spread over the grid, and each later one over a third as much of each axis, around the best point so far.
/// </summary>
internal static class PilotPoints
{
    public const int Rounds = 3;
    public const int InARound = 48;

    private const int Shrinking = 3;

    public static int Count(RegionPlan region, int round) => region.Grid.Combinations switch
    {
        1 => 0,
        var points when round == 0 => (int)Math.Min(points, InARound),
        var points => points > InARound * Math.Pow(Shrinking, round) ? InARound : 0,
    };

    public static double[]? Best(FilterRuns runs, int beforeRound = Rounds) =>
        runs.Of(Purpose.PilotPoints, beforeRound).MinBy(run => run.Loss) is { Loss: < double.PositiveInfinity } best
            ? [.. best.Point]
            : null;

    public static FilterRunPlan Choose(RegionPlan region, FilterRuns runs, int round)
    {
        var grid = region.Grid;
        var best = Best(runs, round);
        var order = new ScatteredOrder(grid.Combinations);
        var random = new RandomStream(0).Branch(round);
        int[][] rising = [.. grid.Axes.Select((_, axis) => grid.Rising(axis))];

        long Near(long point, int axis)
        {
            var length = rising[axis].Length;
            var reach = (int)Math.Ceiling(length / Math.Pow(Shrinking, round) / 2);
            var middle = Array.FindIndex(rising[axis], index => grid.Values[axis][index] == best[axis]);
            var (low, high) = (Math.Max(0, middle - reach), Math.Min(length - 1, middle + reach));
            return grid.With(point, axis, rising[axis][low + random.Next(high - low + 1)]);
        }

        var points = Enumerable.Range(round * InARound, Count(region, round))
            .Select(turn => best is null ? order[turn] : Enumerable.Range(0, grid.Axes.Count).Aggregate(0L, Near));
        return new(FilterCost.FewParticles, [.. points.Select(region.FreePointAt)]);
    }
}
