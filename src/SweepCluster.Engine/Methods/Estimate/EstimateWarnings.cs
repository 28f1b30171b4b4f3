using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>Says when the estimate may not be the optimum, or the model does not describe the data.</summary>
internal static class EstimateWarnings
{
    public static IEnumerable<Warning> Of(RegionDraft draft, StartSummary starts, EstimateTally tally, Prediction atEstimate)
    {
        if (starts.Disagreement() is { } disagreement)
        {
            yield return disagreement;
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

        foreach (var misfit in draft.Errors.Select(errors => errors.Misfit(draft.Plan.Series[errors.Series].Name)).OfType<Warning>())
        {
            yield return misfit;
        }
    }
}
