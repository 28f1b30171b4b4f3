using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Concluding;

/// <summary>What a reader must know before trusting a region's best fit.</summary>
internal static class Warnings
{
    public static IEnumerable<Warning> Of(RegionDraft fit)
    {
        var result = fit.Result;
        Warning?[] all =
        [
            .. fit.Warnings,
            .. RangeWarnings.Of(fit),
            .. result.Surveys.Where(survey => !survey.Agrees).Select(Disagreement),
            .. OfSteps(fit),
            .. FaultsOfRun(fit, CurveRows.OfFit(fit.Plan, fit.Region))
                .Select(fault => new Warning(WarningKind.Run, null, $"The best fit {fault}")),
            .. ProjectionWarnings.Of(fit),
            .. SettingWarnings.Of(fit.Region),
            NegativeCounts(fit),
            .. result.Region.Warnings.Select(text => new Warning(WarningKind.Data, null, text)),
        ];
        return all.OfType<Warning>();
    }

    /// <summary>A random model's step is a part of the model, and no error of integration.</summary>
    private static IEnumerable<Warning?> OfSteps(RegionDraft fit)
    {
        if (fit.Job.IsRandom)
        {
            return RandomWarnings.Of(fit.Pool, fit.Region, fit.Point);
        }

        return [StepCheck.Of(fit.Pool, fit.Region, fit.Region.Kernels.Comparisons[0].Series.Output, fit.Point, "the best fit's")];
    }

    private static Warning Disagreement(SurveyComparison comparison)
    {
        var survey = comparison.Survey;
        return new(
            WarningKind.Survey,
            null,
            $"The best fit has {100 * comparison.Fitted:G3} % infected by {survey.Date:yyyy-MM-dd}, but an antibody survey found "
            + $"{100 * survey.Share:G3} % ({100 * survey.Low:G3} to {100 * survey.High:G3} %).");
    }

    public static IEnumerable<string> FaultsOfRun(RegionDraft fit, RegionInputs inputs, ParameterChanges? changes = null)
    {
        // The one run of a random model would be that of its means. Its paths report their own faults.
        if (fit.Job.IsRandom)
        {
            return [];
        }

        DateOnly? start = fit.Result.Region is { IsNumbered: false } region ? region.Start : null;
        return new RunCheck(fit.Pool, fit.Region.Free.Kernels, inputs, changes) { Start = start }.Of(fit.Point).Select(fault => fault.Text);
    }

    private static int Measured(RegionDraft fit) =>
        fit.Result.Region.Observations.Count + fit.Result.Region.Measurements.Sum(list => list.Count);

    private static Warning? NegativeCounts(RegionDraft fit) => (Measured(fit) - fit.Region.Scale.Observations) switch
    {
        0 => null,
        1 => new(WarningKind.Data, null, "1 negative count is left out, since it has no likelihood."),
        var count => new(WarningKind.Data, null, $"{count} negative counts are left out, since they have no likelihood."),
    };
}
