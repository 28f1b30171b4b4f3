using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Resampling;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Conclusions;

/// <summary>Puts one region's result together.</summary>
internal static class RegionAnswer
{
    public static RegionResult For(FittedRegion fit, bool hasFigures)
    {
        Messages.Expect(fit.Tally.Sets.Count == fit.Thresholds.Length, $"The results of {fit.Setup.Name} are incomplete.");
        var (setup, region) = (fit.Setup, fit.Region);
        var parameters = setup.ParametersAt(fit.Best);
        var curves = Curves.OfBest(fit);
        var result = new RegionResult
        {
            Region = region,
            Output = fit.Plan.Fitted.Name,
            Points = fit.Tally.Points,
            Best = new(
                fit.Scale.Report(fit.Tally.Profiles.Losses[0]),
                [.. setup.Family.Reported.Select(p => new Jobs.AxisValue(setup.NameOf(p), parameters[p]))]),
            Fit = [.. setup.Feed.Observations.Select(one => new FittedCount(
                curves[0].Start.AddDays(one.Day),
                one.Day,
                one.Span,
                one.Count,
                curves[0].Values.Skip(one.Day - one.Span + 1).Take(one.Span).Sum()))],
            Profiles = [.. Enumerable.Range(0, fit.Grid.Axes.Count).Select(axis => ProfileOf(fit, axis))],
            NearBest = SetOf(fit, 0),
            Confidence = [.. fit.Thresholds.Index().Skip(1).Select(one => new ConfidenceRegion(
                one.Item.Method!.Value,
                fit.Job.Fit.Level,
                one.Item.DegreesOfFreedom,
                SetOf(fit, one.Index),
                Thresholds.Assumptions(one.Item.Method.Value)))],
            Curves = curves,
            Projections = [.. Curves.Projected(fit)],
            Surveys = [.. region.Surveys.Select(survey => Compare(fit, survey, curves))],
            Bootstrap = fit.Job.Bootstrap is { } bootstrap ? Intervals.FromReplicates(fit, bootstrap) : null,
            Posterior = fit.Job.Posterior is { } posterior ? Intervals.FromChains(fit, posterior) : null,
            Surface = hasFigures ? Surface.Of(fit) : null,
            Histogram = hasFigures && fit.Job.Bootstrap is { Permutations: > 0 } test ? Histogram.Of(fit, test) : null,
            Findings = [],
            Warnings = [],
        };
        result = result with { Findings = Findings.Of(fit, result) };
        return result with { Warnings = [.. Warnings.Of(fit, result)] };
    }

    private static Profile ProfileOf(FittedRegion fit, int axis) => new(
        fit.Grid.Axes[axis].Parameter,
        fit.Grid.Values[axis],
        fit.ProfileOf(axis).Select(fit.Scale.Report).ToArray(),
        fit.Job.Bootstrap is { Permutations: > 0 } test
            ? Enumerable.Range(fit.Grid.FirstEntries[axis], fit.Grid.Values[axis].Length)
                .Select(entry =>
                    fit.Tally.Profiles.Has(entry) ? Permutation.Percentile(fit.Tally.PermutationScores[entry], test) : double.NaN)
                .ToArray()
            : null);

    private static PointSet SetOf(FittedRegion fit, int index)
    {
        var set = fit.Tally.Sets[index];
        return new(
            fit.Scale.Report(fit.Thresholds[index].Raw),
            set.Points,
            [.. fit.Setup.Family.Varying.Select((parameter, i) => new Interval(fit.Setup.NameOf(parameter), set.Lows[i], set.Highs[i]))]);
    }

    private static SurveyComparison Compare(FittedRegion fit, Jobs.Survey survey, Curve[] curves)
    {
        var fitted = curves.First(curve => curve.Output == fit.Job.Model.Roles.Infected).Values[fit.DayOf(survey.Date)];
        return new(survey, fitted, fitted >= survey.Low && fitted <= survey.High);
    }
}
