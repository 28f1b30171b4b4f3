using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Text;

namespace SweepCluster.Reports.Content;

/// <summary>One method's intervals for a region.</summary>
/// <param name="Key">The method's name in files.</param>
/// <param name="Title">Its name for readers.</param>
/// <param name="Level">NaN for the near-best region, which has none.</param>
internal sealed record IntervalSet(string Key, string Title, double Level, IReadOnlyList<Interval> Intervals)
{
    public string Heading => double.IsNaN(Level) ? Title : $"{Title}, {Words.Percent(Level)}";

    /// <summary>The intervals around the estimate, the calibrated profile first.</summary>
    public static IEnumerable<IntervalSet> OfEstimate(RegionResult region) => region.Estimated().Intervals.Select(Of);

    /// <summary>The sets of grid points, and the bootstrap, which refits over them.</summary>
    public static IEnumerable<IntervalSet> OfGrid(RegionResult region, Job job)
    {
        yield return new("near_best", $"Within {Words.Percent(job.Fit.Tolerance)}", double.NaN, region.NearBest.Ranges);
        foreach (var confidence in region.Confidence)
        {
            // The estimate's profile likelihood has taken the plain name.
            var set = Of(confidence);
            var isReplaced = confidence.Method == ConfidenceMethod.ProfileLikelihood && region.Estimate is not null;
            yield return isReplaced ? set with { Key = $"grid_{set.Key}" } : set;
        }

        if (region.Bootstrap is { } bootstrap)
        {
            yield return new("bootstrap", "Bootstrap", job.Bootstrap!.Level, bootstrap.Intervals);
        }
    }

    public static IntervalSet? OfPosterior(RegionResult region, Job job) => region.Posterior is { } posterior
        ? new("posterior", "Posterior", job.Posterior!.Level, [.. posterior.Marginals.Select(one => one.Interval), .. posterior.Derived])
        : null;

    public static IntervalSet Of(ConfidenceRegion confidence) => confidence.Method switch
    {
        ConfidenceMethod.ChiSquared => new("chi_squared", "Chi-squared region", confidence.Level, confidence.Set.Ranges),
        ConfidenceMethod.F => new("f", "F region", confidence.Level, confidence.Set.Ranges),
        ConfidenceMethod.LikelihoodRatio => new("likelihood_ratio", "Likelihood-ratio region", confidence.Level, confidence.Set.Ranges),
        ConfidenceMethod.ProfileLikelihood => new("profile_likelihood", "Profile on the grid", confidence.Level, confidence.Set.Ranges),
        _ => throw new ArgumentOutOfRangeException(nameof(confidence)),
    };

    public static IntervalSet Of(ProfileIntervals profile) => profile.Method switch
    {
        IntervalMethod.CalibratedProfile => new("calibrated_profile", "Calibrated profile", profile.Level, profile.Intervals),
        IntervalMethod.ProfileLikelihood => new("profile_likelihood", "Profile likelihood", profile.Level, profile.Intervals),
        _ => throw new ArgumentOutOfRangeException(nameof(profile)),
    };
}
