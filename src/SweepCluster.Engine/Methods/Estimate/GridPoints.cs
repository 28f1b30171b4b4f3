using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>The good points that the search has found, as positions of a problem. They are spread over every basin of the grid.</summary>
internal static class GridPoints
{
    /// <summary>The best point, and then for a single region the best in each stretch of each axis. None if a member has no fit.</summary>
    /// <param name="stretches">Into how many an axis is cut.</param>
    public static IEnumerable<double[]> Of(FitProblem problem, IReadOnlyList<RegionTally> tallies, int stretches)
    {
        if (problem.Members.Any(member => tallies[member.Index].Profiles is null))
        {
            return [];
        }

        var best = new double[problem.Parameters.Length];
        foreach (var (i, member) in problem.Members.Index())
        {
            problem.Put(i, PositionOf(member, tallies[member.Index].Profiles!.PointOf(0)), best);
        }

        if (problem.Members is not [var region])
        {
            return [best];
        }

        var profiles = tallies[region.Index].Profiles!;
        var points = Enumerable.Range(0, region.Grid.Axes.Count)
            .SelectMany(axis => BestOfStretches(region.Grid, profiles, axis, stretches).Index())
            .OrderBy(ranked => ranked.Index)
            .Select(ranked => profiles.PointOf(ranked.Item));
        return points.Prepend(profiles.PointOf(0)).Distinct().Select(point => PositionOf(region, point));
    }

    private static double[] PositionOf(RegionPlan region, long point) => region.Free.PositionOf(region.FreePointAt(point));

    /// <summary>Profile entries, the best first.</summary>
    private static IEnumerable<int> BestOfStretches(Grid grid, Minima profiles, int axis, int stretches) => grid.Rising(axis)
        .Select(index => grid.FirstEntries[axis] + index)
        .Chunk((grid.Values[axis].Length + stretches - 1) / stretches)
        .Select(entries => entries.MinBy(entry => profiles.Losses[entry]))
        .Where(profiles.Has)
        .OrderBy(entry => profiles.Losses[entry]);
}
