using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>The intervals of a random fit that has only a grid: the adjusted profile of each axis's least losses.</summary>
internal static class GridIntervals
{
    /// <summary>The draft's point is the estimate, and its loss is still the grid's.</summary>
    public static void AddTo(RegionDraft draft, Minima profiles)
    {
        var region = draft.Region;
        var parameters = region.Describe(region.ParametersAtFreePoint(draft.Point));
        var estimate = new EstimateResult(draft.Result.Best.Loss, parameters);
        if (draft.Job.Optimiser.Intervals)
        {
            NoisyProfile[] all = [.. region.Grid.Axes.Select((_, axis) => ProfileOf(region, profiles, axis, draft.Job.Fit.Level))];
            estimate = new AdjustedIntervals(draft, all).AddTo(estimate);
            draft.Warnings.AddRange(all.Select((profile, axis) => Coarse(region.Free.Parameters[axis], profile)).OfType<Warning>());
        }

        draft.Result = draft.Result with { Estimate = estimate, Findings = estimate.Findings };
    }

    private static NoisyProfile ProfileOf(RegionPlan region, Minima profiles, int axis, double level)
    {
        var (grid, free) = (region.Grid, region.Free.Parameters[axis]);
        var scale = free with { Listed = null };
        ProfilePoint PointOf(int index)
        {
            var entry = grid.FirstEntries[axis] + index;
            var point = profiles.Has(entry) ? profiles.PointOf(entry) : grid.With(profiles.PointOf(0), axis, index);
            var place = free.From < free.To ? scale.PositionOf(grid.Values[axis][index]) : 0;
            return new(place, region.Scale.Report(profiles.Losses[entry]), region.Free.PositionOf(region.FreePointAt(point)));
        }

        var points = grid.Rising(axis).Select(PointOf).ToList();
        return new(free.Index, points, new(points.ConvertAll(one => one.Place), points.ConvertAll(one => one.Loss), level), scale.ValueAt);
    }

    /// <summary>An interval needs three values within it to show a curve. A list has a warning of its own.</summary>
    private static Warning? Coarse(FreeParameter free, NoisyProfile profile) => free.Listed is not null || profile.Allowed.Count() >= 3
        ? null
        : new(
            WarningKind.CoarseAxis,
            free.Name,
            $"The grid's values of {free.Name} are too far apart for an interval, so the intervals and bands may be wrong. Make the grid "
            + $"finer, or move {free.Name} to [estimate].");
}
