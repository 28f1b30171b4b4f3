using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Conclusions;

/// <summary>What a reader must know before trusting a region's best fit.</summary>
internal static class Warnings
{
    // The limits that Vehtari and others (2021) advise.
    private const double MostRHat = 1.01;
    private const double LeastEffectiveSamples = 400;

    public static IEnumerable<Warning> Of(FittedRegion fit, RegionResult result)
    {
        var axes = Enumerable.Range(0, fit.Grid.Axes.Count).ToArray();
        Warning?[] all =
        [
            .. result.Findings.Where(finding => finding.IsOpen).Select(Open),
            .. result.Surveys.Where(survey => !survey.Agrees).Select(Disagreement),
            .. axes.Select(axis => Edge(fit, axis)),
            .. result.Posterior is { } posterior ? Mixing(posterior) : axes.Select(axis => Coarse(fit, axis)),
            StepCheck.Of(fit.Bench, fit.Setup, fit.Plan.Fitted, fit.Best, "the best fit's"),
            .. fit.Job.Projections.Select((_, index) => Projection(fit, result, index)),
            .. Unused(fit.Setup),
            NegativeCounts(fit),
            .. fit.Region.Warnings.Select(text => new Warning(WarningKind.Data, null, text)),
        ];
        return all.OfType<Warning>();
    }

    /// <summary>The settings whose place others have taken.</summary>
    public static IEnumerable<Warning> Unused(Setup setup)
    {
        var shape = setup.Family.Shape;
        return setup.Settings.Select(setting => shape.Model.FindParameter(setting.Parameter)).Where(p => shape.IsDisplaced[p]).Select(p =>
            new Warning(
                WarningKind.Data,
                setup.NameOf(p),
                $"The setting of {setup.NameOf(p)} has no effect, because {SetupChecks.WhyDisplaced(shape, p)}."));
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

    private static Warning? Edge(FittedRegion fit, int axis)
    {
        var (name, values, best) = (fit.Grid.Axes[axis].Parameter, fit.Grid.Values[axis], fit.Grid.ValueOf(fit.Best, axis));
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
    private static Warning? Coarse(FittedRegion fit, int axis)
    {
        var (rising, profile) = (fit.Grid.Rising(axis), fit.ProfileOf(axis));
        var rank = Array.IndexOf(rising, fit.Grid.IndexOf(fit.Best, axis));
        var clearly = fit.Job.Fit.Loss == LossKind.Rms ? fit.Thresholds.Max(one => one.Raw) : fit.Thresholds[^1].Raw;
        if (rank == 0 || rank == rising.Length - 1 || profile[rising[rank - 1]] <= clearly || profile[rising[rank + 1]] <= clearly)
        {
            return null;
        }

        var (name, values) = (fit.Grid.Axes[axis].Parameter, fit.Grid.Values[axis]);
        return new(
            WarningKind.CoarseAxis,
            name,
            $"The step of {name} is too coarse for the minimum: both neighbours of the best value fit clearly worse. "
            + $"Use a finer step between {values[rising[rank - 1]]} and {values[rising[rank + 1]]}.");
    }

    private static IEnumerable<Warning> Mixing(PosteriorResult posterior) => posterior.Losses.Any(double.IsInfinity)
        ? [new(WarningKind.Mixing, null, "Some chains found no point that the priors and the data allow, so the samples mean nothing.")]
        : posterior.Marginals.Where(marginal => !(marginal.RHat <= MostRHat && marginal.EffectiveSamples >= LeastEffectiveSamples))
            .Select(marginal => new Warning(
                WarningKind.Mixing,
                marginal.Prior.Parameter,
                $"The chains have not mixed in {marginal.Prior.Parameter}: R-hat is {marginal.RHat:F3} and should be {MostRHat} at "
                + "most, and there "
                + $"are {marginal.EffectiveSamples:F0} effective samples and should be {LeastEffectiveSamples}. Raise burn_in and thin."));

    private static Warning? Projection(FittedRegion fit, RegionResult result, int index)
    {
        var projection = fit.Job.Projections[index];
        var values = Curves.ParametersUnder(fit, fit.Plan.Changes[index]);
        var fault = result.Projections.FirstOrDefault(one => one.Projection == projection) is not { } projected
            ? "ends before day 0, and is left out"
            : fit.Setup.Family.Reported.SelectMany(p => fit.Plan.Model.Parameters[p].Bounds().Where(bound => !bound.Allows(values[p]))
                    .Select(bound => $"makes {fit.Setup.NameOf(p)} {values[p]:G6}, though it must be {bound}"))
                .FirstOrDefault()
                ?? (projected.Curves[0].Values.All(double.IsFinite) ? null : "overflows or is undefined");
        return fault is null ? null : new(WarningKind.Projection, null, $"The projection '{projection.Name}' {fault}.");
    }

    private static Warning? NegativeCounts(FittedRegion fit) => (fit.Region.Observations.Count - fit.Setup.Feed.Observations.Count) switch
    {
        0 => null,
        1 => new(WarningKind.Data, null, "One negative count is left out, since it has no likelihood."),
        var count => new(WarningKind.Data, null, $"{count} negative counts are left out, since they have no likelihood."),
    };
}
