using SweepCluster.Engine.Scoring;

namespace SweepCluster.Reports.Methods.Forecasting;

/// <summary>The forecasts of a result, and the views of them that the files, the page and the terminal share.</summary>
internal sealed class Forecasts(Job job, ForecastResult result)
{
    public Job Job => job;

    public ForecastResult Result => result;

    public ForecastOptions Options => job.Forecast!;

    public QuantileLevels Levels { get; } = new(job.Forecast!.Quantiles);

    public Fan Fan => field ??= new(Levels);

    /// <summary>Null if no forecast is scored.</summary>
    public Assessment? Assessment => result.Scores.Count == 0 ? null : field ??= new(result.Scores, Levels);

    /// <summary>Those that have a forecast, from the earliest.</summary>
    public IReadOnlyList<Moment> Origins => field ??= [.. result.Forecasts.Select(forecast => forecast.Origin).Distinct()];

    /// <summary>The forecasts from the last of the origins.</summary>
    public IReadOnlyList<Forecast> Latest => field ??= [.. result.Forecasts.Where(forecast => forecast.Origin == Origins[^1])];

    public bool HasSeveralSeries => result.Series.Count > 1;

    /// <summary>What horizons count, as a noun: "week", or "step" if there is no one word for all series.</summary>
    public string StepName => result.Forecasts.Select(StepNameOf).Distinct().ToList() is [var only] ? only : "step";

    /// <summary>Returns null for a job that makes no forecast.</summary>
    public static Forecasts? Of(SweepResult result) => result.Forecast is { } forecasts ? new(result.Job, forecasts) : null;

    public string When(Moment moment) => job.Model.When(moment);

    public List<(int Horizon, MeanScore Mean)> ByHorizon() => [.. MeansBy(step => step.Step.Horizon).OrderBy(one => one.Group)];

    public List<(string Series, MeanScore Mean)> BySeries() => MeansBy(step => step.Forecast.Series);

    public List<(string Region, MeanScore Mean)> ByRegion() => MeansBy(step => step.Forecast.Region);

    public List<(Moment Origin, MeanScore Mean)> ByOrigin() => MeansBy(step => step.Forecast.Origin);

    /// <summary>In the order in which the groups are first scored.</summary>
    public List<(T Group, MeanScore Mean)> MeansBy<T>(Func<ScoredStep, T> groupOf) =>
        [.. result.Scores.GroupBy(groupOf, (group, steps) => (group, MeanScore.Of([.. steps])))];

    private string StepNameOf(Forecast one) => (one.Origin.IsDate, one.Steps[0].Date.Number - one.HorizonZero.Number) switch
    {
        (false, 1) => job.Model.OneTimeUnit(),
        (true, 1) => "day",
        (true, 7) => "week",
        (true, >= 28 and <= 31) when one.Steps[^1].Date.Number - one.HorizonZero.Number != 28 * one.Steps.Count => "month",
        _ => "step",
    };
}
