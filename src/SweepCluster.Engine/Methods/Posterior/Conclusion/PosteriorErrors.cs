using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>The errors of each series where there is no estimate: as the likelihood declares them, about the posterior's medians.</summary>
internal static class PosteriorErrors
{
    /// <summary>In degrees of freedom. Fewer residuals show no pattern that chance would not.</summary>
    private const int FewestToJudge = 8;

    /// <summary>Below this mean most counts lie under the curve, however right it is.</summary>
    private const double LeastCount = 2;

    /// <summary>Chi-squared with six degrees of freedom passes this once in a thousand.</summary>
    private const double WeeklyThreshold = 22.5;

    /// <param name="medianLoss">The raw loss over all samples, of which the draws are only some.</param>
    public static void AddTo(RegionDraft draft, double medianLoss)
    {
        var region = draft.Region;
        var all = PointwiseLikelihood.Of(draft.Draws.Kernels, region.Inputs, draft.Draws.Points, draft.Pool);
        SeriesErrors Of(int series) =>
            ErrorsOf(draft, series, Array.ConvertAll(region.ObservationsOf(series), one => all[one.Place]), medianLoss);
        draft.Errors = [.. region.ObservedSeries.Select(Of)];
        draft.Warnings.AddRange(draft.Errors.Select(errors => errors.Misfit(draft.Plan.Series[errors.Series].Name)).OfType<Warning>());
    }

    private static SeriesErrors ErrorsOf(RegionDraft draft, int series, PointwiseLikelihood.Observation[] predicted, double medianLoss)
    {
        var options = draft.Job.Posterior!;
        var loss = draft.Region.LossOf(series);
        var observations = Array.ConvertAll(predicted, one => one.Observed);
        var means = Array.ConvertAll(predicted, one => draft.Draws.Summarise(one.Means).Centre);
        var noises = Array.ConvertAll(predicted, one => draft.Draws.Summarise(one.Noises).Centre);
        double[] variances = [.. observations.Select((observed, i) => 1 / loss.Information(observed, means[i], noises[i]).ByMean)];

        bool IsJudged(int i) => loss is not (CountLoss or RoundedNormalLoss) || means[i] * loss.UnitsPerMean(observations[i]) >= LeastCount;
        int[] judged = [.. Enumerable.Range(0, means.Length).Where(IsJudged)];
        var residuals = Array.ConvertAll(judged, i => loss.Residual(observations[i], means[i]) / Math.Sqrt(variances[i]));
        var scores = draft.Result.Part<LeaveOneOutResult>()?.Series[draft.Region.ObservedSeries.ToList().IndexOf(series)];
        var freedom = judged.Length - (scores is null ? 0 : judged.Sum(i => Math.Clamp(scores[i].InSample - scores[i].Score, 0, 1)));
        var summary = freedom < FewestToJudge
            ? null
            : Summarise(residuals, freedom, [.. judged.Select(i => observations[i])], draft.Region.IsDaily);

        var constant = observations.Sum(observed => loss.Constant(observed));
        var raw = draft.Region.ObservedSeries.ToList() is [_]
            ? medianLoss
            : draft.Draws.Points.Select((_, draw) => -predicted.Sum(one => one.LogLikelihoods[draw]) - constant).Median();
        return new(series, raw, variances, Normal.InvCDF(0, 1, (1 + options.Level) / 2), summary)
        {
            Judged = summary is null ? null : [.. judged],
            Predictive = new(loss, observations, Array.ConvertAll(predicted, one => one.Noises), options.Level, options.Seed),
        };
    }

    /// <param name="freedom">Their number, less the effective parameters that were fitted to them.</param>
    private static ResidualSummary Summarise(double[] residuals, double freedom, ObservedValue[] observations, bool isDaily)
    {
        var squares = Math.Max(Vectors.Dot(residuals, residuals), 1e-300);
        var mean = residuals.Average();
        var betweenWeekdays = residuals.Zip(observations).GroupBy(one => one.Second.Row % 7, one => one.First - mean)
            .Sum(weekday => weekday.Sum() * weekday.Average());

        // A smooth curve with p parameters leaves independent errors a correlation of about -p / n, or a little further from 0.
        var bias = 1 - (freedom / residuals.Length);
        var correlation = Vectors.Dot(residuals.AsSpan(1), residuals) / squares;
        return new(
            Overdispersion: squares / freedom,
            Correlation: (correlation + bias) / (1 + bias),
            HasWeeklyRhythm: isDaily && betweenWeekdays > WeeklyThreshold * squares / residuals.Length,
            SeriesErrors.LongestRunOfOneSign(residuals),
            AreRunningTotals: false);
    }
}
