using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods;

internal static class GridProfiles
{
    /// <summary>Gives a draft the profiles of its grid so far, and the point with the least loss if there is one.</summary>
    public static void TakeGrid(this RegionDraft draft)
    {
        var region = draft.Region;
        var profiles = draft.Tally.Profiles;
        draft.Result = draft.Result with { Profiles = [.. region.Grid.Axes.Select((_, axis) => ProfileOf(region, profiles, axis))] };
        if (profiles is not null)
        {
            var best = profiles.PointOf(0);
            var fit = new BestFit(region.Scale.Report(profiles.Losses[0]), region.Describe(region.ParametersAt(best)));
            draft.GridPoint = region.FreePointAt(best);
            draft.Point = draft.GridPoint;
            draft.Result = draft.Result with { Best = fit };
        }
    }

    private static Profile ProfileOf(RegionPlan region, Minima? profiles, int axis)
    {
        var grid = region.Grid;
        var entries = Enumerable.Range(grid.FirstEntries[axis], grid.Values[axis].Length);
        double[] losses = [.. entries.Select(entry => region.Scale.Report(profiles?.Losses[entry] ?? double.PositiveInfinity))];
        return new(grid.Axes[axis].Parameter, grid.Values[axis], losses, null);
    }
}
