using SweepCluster.Engine.Language;
using SweepCluster.Engine.Methods;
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
            StepCheck.Of(fit.Pool, fit.Region, fit.Region.Kernels.Comparisons[0].Series.Output, fit.Point, "the best fit's"),
            .. fit.Job.Projections.Select((_, index) => Projection(fit, result, index)),
            .. UnusedSettings.Of(fit.Region),
            NegativeCounts(fit),
            .. result.Region.Warnings.Select(text => new Warning(WarningKind.Data, null, text)),
        ];
        return all.OfType<Warning>();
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

    private static Warning? Projection(RegionDraft fit, RegionResult result, int index)
    {
        var projection = fit.Job.Projections[index];
        var values = new Curves(fit).ParametersUnder(fit.Plan.Changes[index]);
        var fault = result.Projections.FirstOrDefault(one => one.Projection == projection) is not { } projected
            ? "ends before day 0, and is left out"
            : fit.Region.Kernels.Reported.SelectMany(p => fit.Plan.Model.Parameters[p].Bounds().Where(bound => !bound.Allows(values[p]))
                    .Select(bound => $"makes {fit.Region.NameOf(p)} {values[p]:G6}, though it must be {bound}"))
                .FirstOrDefault()
                ?? (projected.Curves[0].Values.All(double.IsFinite) ? null : "overflows or is undefined");
        return fault is null ? null : new(WarningKind.Projection, null, $"The projection '{projection.Name}' {fault}.");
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
