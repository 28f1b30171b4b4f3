using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Running;

/// <summary>What a reader must know before trusting a region's best fit.</summary>
internal static class Warnings
{
    public static IEnumerable<Warning> Of(RegionDraft fit)
    {
        var result = fit.Result;
        var axes = Enumerable.Range(0, fit.Region.Grid.Axes.Count).ToArray();
        Warning?[] all =
        [
            .. result.Findings.Where(finding => finding.IsOpen).Select(Open),
            .. result.Surveys.Where(survey => !survey.Agrees).Select(Disagreement),
            .. axes.Select(axis => Edge(fit, axis)),
            .. result.Posterior is not null ? fit.Warnings : axes.Select(axis => Coarse(fit, axis)),
            StepCheck.Of(fit.Pool, fit.Region, fit.Region.Kernels.Comparisons[0].Series.Output, fit.Point, "the best fit's"),
            .. fit.Job.Projections.Select((_, index) => Projection(fit, result, index)),
            .. UnusedSettings.Of(fit.Region),
            NegativeCounts(fit),
            .. result.Region.Warnings.Select(text => new Warning(WarningKind.Data, null, text)),
        ];
        return all.OfType<Warning>();
    }

    private static Warning Open(AxisFinding finding)
    {
        var (name, low, high) = finding.Allowed;
        return new(
            WarningKind.OpenParameter,
            name,
            $"The data leave {name} open: they allow {low:G6} to {high:G6} ({finding.Basis}), which is {100 * finding.Share:F0} "
            + "% of its axis.");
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

    private static Warning? Edge(RegionDraft fit, int axis)
    {
        var name = fit.Region.Grid.Axes[axis].Parameter;
        var values = fit.Region.Grid.Values[axis];
        var best = fit.Point[axis];
        if (best != values.Min() && best != values.Max())
        {
            return null;
        }

        var (end, beyond) = best == values.Min() ? ("lower", Math.BitDecrement(best)) : ("upper", Math.BitIncrement(best));
        var advice = fit.Plan.Model.Parameters[fit.Plan.Model.FindParameter(name)].Bounds().All(bound => bound.Allows(beyond))
            ? "A better fit may lie beyond it."
            : "The model allows nothing beyond it.";
        return new(WarningKind.Edge, name, $"The best {name}, {best}, is on the {end} edge of its axis. {advice}");
    }

    /// <summary>The minimum is not resolved if, on both sides of it, the very next value fits clearly worse.</summary>
    private static Warning? Coarse(RegionDraft fit, int axis)
    {
        var rising = fit.Region.Grid.Rising(axis);
        var profile = fit.Result.Profiles[axis].Losses;
        var rank = Array.IndexOf(rising, Array.IndexOf(fit.Region.Grid.Values[axis], fit.Point[axis]));
        PointSet[] sets = [fit.Result.NearBest, .. fit.Result.Confidence.Select(region => region.Set)];
        var clearly = fit.Job.Fit.Loss == LossKind.Rms ? sets.Max(one => one.Threshold) : sets[^1].Threshold;
        if (rank == 0 || rank == rising.Length - 1 || profile[rising[rank - 1]] <= clearly || profile[rising[rank + 1]] <= clearly)
        {
            return null;
        }

        var name = fit.Region.Grid.Axes[axis].Parameter;
        var values = fit.Region.Grid.Values[axis];
        return new(
            WarningKind.CoarseAxis,
            name,
            $"The step of {name} is too coarse for the minimum: both neighbours of the best value fit clearly worse. "
            + $"Use a finer step between {values[rising[rank - 1]]} and {values[rising[rank + 1]]}.");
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

    private static int Measured(RegionDraft fit) => fit.Result.Region.Observations.Count + fit.Result.Region.Measurements.Sum(list => list.Count);

    private static Warning? NegativeCounts(RegionDraft fit) => (Measured(fit) - fit.Region.Scale.Observations) switch
    {
        0 => null,
        1 => new(WarningKind.Data, null, "One negative count is left out, since it has no likelihood."),
        var count => new(WarningKind.Data, null, $"{count} negative counts are left out, since they have no likelihood."),
    };
}
