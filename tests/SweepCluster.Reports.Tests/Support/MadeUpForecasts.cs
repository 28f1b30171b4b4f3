using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;

namespace SweepCluster.Reports.Tests.Support;

/// <summary>Weekly forecasts, two weeks ahead, of a count that is always 100.</summary>
internal static class MadeUpForecasts
{
    /// <summary>A Saturday.</summary>
    public static readonly DateOnly FirstOrigin = new(2023, 11, 4);

    /// <param name="days">From the first origin to each one.</param>
    public static SweepResult WithForecasts(this SweepResult fit, params int[] days)
    {
        var origins = Array.ConvertAll(days, day => Moment.On(FirstOrigin.AddDays(day)));
        List<Forecast> forecasts = [.. days.SelectMany(day => fit.Regions.Select(region => From(region.Region.Name, day)))];
        var reported = Enumerable.Range(-20, 80).Select(week => new Outcome(Moment.On(FirstOrigin.AddDays(7 * week)), 100)).ToList();
        var job = fit.Job with
        {
            Forecast = new() { Horizon = 2, Origin = origins[^1], Quantiles = [0.025, 0.25, 0.5, 0.75, 0.975], Paths = 2 },
            Backtest = new() { Outcomes = [.. fit.Regions.Select(region => new Outcomes(region.Region.Name, 0, reported))] },
        };
        var result = new ForecastResult(forecasts, [new(Moment.On(FirstOrigin.AddDays(-7)), null, "It has too few counts.")])
        {
            Series = ["cases"],
            Scores = [.. forecasts.SelectMany(forecast => forecast.Steps, Scored)],
            Warnings = [new(origins[0], fit.Regions[0].Region.Name, "The chains have not mixed.")],
        };
        return fit with { Job = job, Forecast = result };
    }

    public static SweepResult WithHub(this SweepResult result, HubOptions hub) =>
        result with { Job = result.Job with { Report = result.Job.Report with { Hub = hub } } };

    /// <summary>Its median is 110 and the days since the first origin.</summary>
    private static Forecast From(string region, int day)
    {
        var saturday = FirstOrigin.AddDays(day / 7 * 7);
        ForecastStep Step(int horizon) =>
            new(horizon, Moment.On(saturday.AddDays(7 * horizon)), [-3, 104.6, 110 + day, 500, 600]) { Paths = [horizon, 10 + horizon] };

        return new(region, "cases", Moment.On(FirstOrigin.AddDays(day)), [Step(1), Step(2)]) { HorizonZero = Moment.On(saturday) };
    }

    private static ScoredStep Scored(Forecast forecast, ForecastStep step) => new(
        forecast,
        step,
        100,
        new(new(2, step.Horizon, 0), new(0.25, 0.125, 0), 0, 1),
        [80, 90, 100, 110, 120],
        new(new(7, 0, 0), new(0.5, 0, 0), 1, 1));
}
