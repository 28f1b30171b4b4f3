using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Scoring;

/// <summary>Scores the forecasts of a back-test, and a flat baseline from the same data, against what was reported in the end.</summary>
internal sealed class Scorer
{
    /// <summary>Numbered times that differ by less than this share are one time.</summary>
    private const double Rounding = 1e-10;

    /// <summary>Spans within this share of each other, as calendar months are, count as equally long.</summary>
    private const double SpanSlack = 0.12;

    private readonly IReadOnlyList<FittedSeries> series;
    private readonly Dictionary<string, int> seriesPlaces;
    private readonly QuantileLevels levels;
    private readonly Dictionary<(string Region, int Series), IReadOnlyList<Outcome>> outcomes;
    private readonly Fit latest;
    private readonly Dictionary<Moment, Fit> earlier;

    private Scorer(Job job, Backtest backtest, IReadOnlyList<FittedSeries> series)
    {
        this.series = series;
        seriesPlaces = series.Index().ToDictionary(one => one.Item.Name, one => one.Index);
        levels = new(job.Forecast!.Quantiles);
        outcomes = backtest.Outcomes.ToDictionary(one => (one.Region, one.Series), one => one.Values);
        latest = new(job);
        earlier = backtest.Earlier.ToDictionary(one => one.Forecast!.Origin!.Value, one => new Fit(one));
    }

    /// <summary>The result with the scores of its forecasts, if it has any.</summary>
    public static SweepResult AddTo(SweepResult result, IReadOnlyList<FittedSeries> series)
    {
        if (result.Forecast is not { } forecasts)
        {
            return result;
        }

        var scores = result.Job.Backtest is { } backtest
            ? forecasts.Forecasts.SelectMany(new Scorer(result.Job, backtest, series).Score)
            : [];
        return result with { Forecast = forecasts with { Series = [.. series.Select(one => one.Name)], Scores = [.. scores] } };
    }

    /// <summary>Of several values at one time, the last.</summary>
    private static double? OutcomeAt(IReadOnlyList<Outcome> reported, Moment date)
    {
        var slack = Rounding * Math.Abs(date.Number);
        var place = reported.Count - 1;
        while (place >= 0 && reported[place].Date.Number > date.Number + slack)
        {
            place--;
        }

        return place >= 0 && reported[place].Date.Number >= date.Number - slack ? reported[place].Value : null;
    }

    /// <summary>A count as it would be over the span of another report, or as a share of its trials.</summary>
    private static double InUnitOf(Measurement report, Measurement count)
    {
        if (count.Trials is { } trials)
        {
            return count.Value / trials;
        }

        var ratio = (report.Time - report.Since) / (count.Time - count.Since) ?? 1;
        return double.IsFinite(ratio) && Math.Abs(ratio - 1) > SpanSlack ? count.Value * ratio : count.Value;
    }

    private IEnumerable<ScoredStep> Score(Forecast forecast)
    {
        var place = seriesPlaces[forecast.Series];
        var reported = outcomes.GetValueOrDefault((forecast.Region, place)) ?? [];
        var baseline = BaselineOf(forecast, place);
        foreach (var step in forecast.Steps)
        {
            if (OutcomeAt(reported, step.Date) is { } outcome)
            {
                var flat = baseline.QuantilesAt(step.Date.Number, levels.All);
                yield return new(forecast, step, outcome, levels.Score(step.Quantiles, outcome), flat, levels.Score(flat, outcome));
            }
        }
    }

    /// <summary>From the counts that a forecast was fitted to.</summary>
    private FlatBaseline BaselineOf(Forecast forecast, int place)
    {
        var fit = earlier.GetValueOrDefault(forecast.Origin) ?? latest;
        var region = fit.Regions[forecast.Region];
        var calendar = new ReportCalendar(region.MeasurementsOf(place), region, fit.Job);
        var next = calendar.Report(1);
        var timeZero = FutureReports.TimeZero(fit.Job, region);
        var known = region.MeasurementsOf(place)
            .Where(one => one.Value >= 0 || !series[place].Loss.LeavesOutNegatives)
            .DefaultIfEmpty(calendar.Last)
            .Select(one => (timeZero + one.Time, InUnitOf(next, one)));
        return new([.. known], calendar.Step, isRunningTotal: fit.Job.Forecast!.RunningTotals.Contains(place));
    }

    /// <summary>The job of one origin.</summary>
    private sealed record Fit(Job Job)
    {
        public Dictionary<string, Region> Regions { get; } = Job.Regions.ToDictionary(region => region.Name);
    }
}
