using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>Says when the estimate may not be the optimum, or the model does not describe the data.</summary>
internal static class EstimateWarnings
{
    /// <summary>How often errors with a correlation of 0.5 keep their sign from one observation to the next.</summary>
    private const double Persistence = 2.0 / 3;

    /// <summary>The share of series with such errors that may get a warning of misfit by chance.</summary>
    private const double FalseAlarms = 0.01;

    public static IEnumerable<Warning> Of(RegionDraft draft, StartSummary starts, EstimateTally tally, Prediction atEstimate)
    {
        if (starts.Count > 1 && starts.ReachedBest <= 1)
        {
            var how = starts.ReachedBest == 1
                ? $"Only one of {starts.Count} starts reached the best loss"
                : $"None of {starts.Count} starts reached the best loss, which was found by moving on from them";
            yield return new(
                WarningKind.Optimiser, null, $"{how}, so a better fit may exist. Raise starts in [optimiser], or narrow the ranges.");
        }

        if (tally.Best!.IsCutShort)
        {
            yield return new(
                WarningKind.IntegrationStep,
                null,
                "The model is stiff near the best fit: the way to a better one needs too many steps. Raise max_steps in [integration].");
        }

        foreach (var name in atEstimate.SingularAxes.Select(axis => draft.Region.Free.Parameters[axis].Name))
        {
            yield return new(
                WarningKind.Optimiser,
                name,
                $"The model has no finite slope in {name} at the best fit, as a root has none at 0. A difference stood in for it, so the "
                + "fit and its intervals may be rough.");
        }

        foreach (var series in draft.Errors)
        {
            var count = series.Variances.Length;
            var longest = 1 + Math.Log(FalseAlarms / (count * (1 - Persistence))) / Math.Log(Persistence);
            if (series.Summary is { } summary && summary.LongestRun > longest)
            {
                yield return new(
                    WarningKind.Misfit,
                    null,
                    $"The model does not fit {draft.Plan.Series[series.Series].Name}: {summary.LongestRun} of its {count} values in a row "
                    + "lie on one side of the curve. No interval allows for a wrong model, so do not trust them.");
            }
        }
    }
}
