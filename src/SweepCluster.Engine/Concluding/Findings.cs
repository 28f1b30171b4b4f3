using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Concluding;

/// <summary>
/// Says what stretch of each free parameter's range the data allow: by the posterior if there is one, or the calibrated profile.
/// </summary>
internal static class Findings
{
    /// <summary>
    /// A central credible interval never gets to the end of a prior. It counts as there within this share of its width, which is how
    /// far it stops short when a prior cuts a normal posterior just where the 95 % profile interval would end.
    /// </summary>
    private const double NearEnd = 0.085;

    public static AxisFinding[] Of(RegionDraft draft)
    {
        var posterior = draft.Result.Posterior;
        if (posterior is null && !draft.Job.Optimiser.Intervals)
        {
            return [];
        }

        var basis = posterior is null
            ? $"{100 * draft.Job.Fit.Level:G4} % calibrated profile interval"
            : $"{100 * draft.Job.Posterior!.Level:G4} % credible interval";

        AxisFinding Find(FreeParameter free, int axis)
        {
            var marginal = posterior?.Marginals.First(one => one.Prior.Parameter == free.Name);
            var allowed = marginal?.Interval ?? draft.Result.Estimate!.Intervals[0].Intervals.First(one => one.Parameter == free.Name);
            var range = marginal is { Prior: var prior }
                ? new(free.Index, free.Name, prior.From, prior.To) { IsLog = prior.LogScale }
                : free;
            var (low, high) = range.From < range.To ? (range.PositionOf(allowed.Low), range.PositionOf(allowed.High)) : (0, 1);
            var slack = marginal is null ? 1e-9 : NearEnd * (high - low);
            var share = axis < draft.Region.Grid.Axes.Count ? ShareOfAxis(draft.Result.Profiles[axis], allowed) : high - low;
            var reachesLow = low <= slack;
            var reachesHigh = high >= 1 - slack;
            return new(allowed, basis, share, IsOpen: allowed.Low < allowed.High && high - low > 0.5 && (reachesLow || reachesHigh))
            {
                Range = new(free.Name, range.From, range.To),
                ReachesLowEnd = reachesLow,
                ReachesHighEnd = reachesHigh,
            };
        }

        return [.. draft.Region.Free.Parameters.Select(Find)];
    }

    private static double ShareOfAxis(Profile profile, Interval allowed)
    {
        var possible = profile.Values.Where((_, i) => double.IsFinite(profile.Losses[i])).ToList();
        return (double)possible.Count(value => value >= allowed.Low && value <= allowed.High) / Math.Max(1, possible.Count);
    }
}
