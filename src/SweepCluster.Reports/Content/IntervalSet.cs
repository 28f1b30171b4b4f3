using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;

namespace SweepCluster.Reports.Content;

/// <summary>One method's intervals for a region.</summary>
/// <param name="Key">The method's name in files.</param>
/// <param name="Title">Its name for readers.</param>
/// <param name="Level">NaN for the near-best region, which has none.</param>
internal sealed record IntervalSet(string Key, string Title, double Level, IReadOnlyList<Interval> Intervals)
{
    public static IEnumerable<IntervalSet> Of(RegionResult region, Job job)
    {
        yield return new("near_best", "Near best", double.NaN, region.NearBest.Ranges);
        foreach (var confidence in region.Confidence)
        {
            yield return Of(confidence);
        }

        if (region.Bootstrap is { } bootstrap)
        {
            yield return new("bootstrap", "Bootstrap", job.Bootstrap!.Level, bootstrap.Intervals);
        }

        if (region.Posterior is { } posterior)
        {
            yield return new(
                "posterior", "Posterior", job.Posterior!.Level, [.. posterior.Marginals.Select(marginal => marginal.Interval)]);
        }
    }

    public static IntervalSet Of(ConfidenceRegion confidence)
    {
        var (key, title) = confidence.Method switch
        {
            ConfidenceMethod.ChiSquared => ("chi_squared", "Chi-squared"),
            ConfidenceMethod.F => ("f", "F"),
            ConfidenceMethod.LikelihoodRatio => ("likelihood_ratio", "Likelihood ratio"),
            ConfidenceMethod.ProfileLikelihood => ("profile_likelihood", "Profile likelihood"),
            _ => throw new ArgumentOutOfRangeException(nameof(confidence)),
        };
        return new(key, title, confidence.Level, confidence.Set.Ranges);
    }
}
