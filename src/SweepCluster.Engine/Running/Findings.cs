using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Running;

/// <summary>Says what stretch of each axis the data allow, by the soundest method that was run.</summary>
internal static class Findings
{
    public static AxisFinding[] Of(RegionDraft fit)
    {
        var result = fit.Result;
        var (ranges, basis) = Soundest(fit, result);
        return
        [
            .. result.Profiles.Select(profile =>
            {
                var allowed = ranges.First(range => range.Parameter == profile.Parameter);
                var possible = profile.Values.Where((_, i) => double.IsFinite(profile.Losses[i])).ToList();
                var within = possible.Count(value => value >= allowed.Low && value <= allowed.High);
                return new AxisFinding(allowed, basis, (double)within / possible.Count, within > 1 && 2 * within > possible.Count);
            }),
        ];
    }

    public static string Percent(double share) => $"{100 * share:G4} %";

    private static (IEnumerable<Interval> Ranges, string Basis) Soundest(RegionDraft fit, RegionResult result)
    {
        // The profile likelihood, or the F region. Real errors are seldom as tame as the F region assumes.
        var region = result.Confidence.Count == 0 ? null : result.Confidence[^1];
        return result.Posterior is { } posterior
                ? (posterior.Marginals.Select(marginal => marginal.Interval), $"{Percent(fit.Job.Posterior!.Level)} credible interval")
            : result.Bootstrap is { } bootstrap ? (bootstrap.Intervals, $"{Percent(fit.Job.Bootstrap!.Level)} bootstrap interval")
            : region?.Method == ConfidenceMethod.ProfileLikelihood
                ? (region.Set.Ranges, $"{Percent(region.Level)} profile likelihood interval")
                : region?.Set.Threshold > result.NearBest.Threshold ? (region.Set.Ranges, $"{Percent(region.Level)} F region")
                : (result.NearBest.Ranges, $"fits within {Percent(fit.Job.Fit.Tolerance)} of the best");
    }
}
