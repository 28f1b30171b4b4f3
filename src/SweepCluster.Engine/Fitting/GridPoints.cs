using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Fitting;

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
        var byAxis = region.Grid.Axes.Select((_, axis) => BestOfStretches(region.Grid, profiles, axis, stretches)).ToList();
        List<long> points = [profiles.PointOf(0)];
        for (var rank = 0; rank < stretches; rank++)
        {
            foreach (var entries in byAxis)
            {
                if (rank < entries.Length && !points.Contains(profiles.PointOf(entries[rank])))
                {
                    points.Add(profiles.PointOf(entries[rank]));
                }
            }
        }

        return points.ConvertAll(point => PositionOf(region, point));
    }

    private static double[] PositionOf(RegionPlan region, long point) => region.Free.PositionOf(region.FreePointAt(point));

    /// <summary>Profile entries, the best first.</summary>
    private static int[] BestOfStretches(Grid grid, Minima profiles, int axis, int stretches)
    {
        var rising = grid.Rising(axis);
        var length = (rising.Length + stretches - 1) / stretches;
        var best = new List<int>();
        for (var rank = 0; rank < rising.Length; rank++)
        {
            var entry = grid.FirstEntries[axis] + rising[rank];
            if (rank % length == 0)
            {
                best.Add(entry);
            }
            else if (profiles.Losses[entry] < profiles.Losses[best[^1]])
            {
                best[^1] = entry;
            }
        }

        return [.. best.FindAll(profiles.Has).OrderBy(entry => profiles.Losses[entry])];
    }
}
