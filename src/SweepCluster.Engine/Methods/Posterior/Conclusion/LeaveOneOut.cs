using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// Scores how well a posterior predicts each observation from all the others, with no refit: the samples are weighted by one over the
/// observation's likelihood (Vehtari, Gelman and Gabry, 2017).
/// </summary>
internal static class LeaveOneOut
{
    private const int MostSamples = 4_000;
    private const int LeastSamples = 500;

    /// <summary>A sweep with many observations scores fewer samples, to work out about so many likelihoods in all.</summary>
    private const int MostLikelihoods = 4_000_000;

    /// <summary>Adds the scores to a region's result, if its loss is a likelihood and every sample has one.</summary>
    /// <param name="samples">Points of <paramref name="kernels"/>.</param>
    public static void Score(RegionDraft draft, KernelCache kernels, IReadOnlyList<double[]> samples)
    {
        var region = draft.Region;
        if (!region.ObservedSeries.All(series => region.LossOf(series).IsLikelihood))
        {
            return;
        }

        var observations = draft.Plan.Regions.Sum(one => (long)one.Scale.Observations);
        var points = Draws.Thin(samples, (int)Math.Clamp(MostLikelihoods / observations, LeastSamples, MostSamples));
        var pointwise = PointwiseLikelihood.Of(kernels, region.Inputs, points, draft.Pool);
        var logLikelihoods = Array.ConvertAll(pointwise, observation => observation.LogLikelihoods);
        if (logLikelihoods.All(ofOne => ofOne.All(double.IsFinite)))
        {
            LeftOut[] ScoresOf(int series) => Array.ConvertAll(region.ObservationsOf(series), one => Of(logLikelihoods[one.Place]));
            draft.Result = draft.Result.With(new LeaveOneOutResult(points.Length, [.. region.ObservedSeries.Select(ScoresOf)]));
        }
    }

    /// <param name="logLikelihoods">Of one observation, at each sample.</param>
    public static LeftOut Of(double[] logLikelihoods)
    {
        double[] falling = [.. logLikelihoods];
        Array.Sort(falling);
        Array.Reverse(falling);
        var logWeights = Array.ConvertAll(falling, logLikelihood => -logLikelihood);
        var shape = ParetoSmoothing.Smooth(logWeights);
        var score = LogSum([.. logWeights.Zip(falling, (logWeight, logLikelihood) => logWeight + logLikelihood)]) - LogSum(logWeights);
        return new(score, LogSum(falling) - Math.Log(falling.Length), shape);
    }

    /// <summary>The logarithm of the sum of some numbers, from their logarithms.</summary>
    private static double LogSum(double[] logs)
    {
        var largest = logs.Max();
        return largest + Math.Log(logs.Sum(log => Math.Exp(log - largest)));
    }
}
