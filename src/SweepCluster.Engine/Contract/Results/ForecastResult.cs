using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Results;

/// <param name="Forecasts">By origin from the earliest, then in the order of that origin's regions, and of the series.</param>
/// <param name="Skipped">In the same order.</param>
public sealed record ForecastResult(IReadOnlyList<Forecast> Forecasts, IReadOnlyList<SkippedForecast> Skipped)
{
    /// <summary>The names of the job's series, in its order.</summary>
    public IReadOnlyList<string> Series { get; init; } = [];

    /// <summary>What is doubtful in forecasts that were made all the same, in their order.</summary>
    public IReadOnlyList<ForecastWarning> Warnings { get; init; } = [];

    /// <summary>Of a back-test: each step of the forecasts whose outcome is known, in their order.</summary>
    public IReadOnlyList<ScoredStep> Scores { get; init; } = [];
}

/// <summary>What one series of one region was expected to report, by a fit to the data that were known at the origin.</summary>
/// <param name="Steps">From horizon 1 on.</param>
public sealed record Forecast(string Region, string Series, Moment Origin, IReadOnlyList<ForecastStep> Steps)
{
    /// <summary>The date one of the series' steps before horizon 1, whether or not a count was known for it.</summary>
    public Moment HorizonZero { get; init; }
}

/// <param name="Horizon">Its place among the series' own steps after the origin, from 1.</param>
/// <param name="Date">On which the count is reported.</param>
/// <param name="Quantiles">A value for each of <see cref="ForecastOptions.Quantiles"/>.</param>
public sealed record ForecastStep(int Horizon, Moment Date, IReadOnlyList<double> Quantiles)
{
    /// <summary>The count on each sampled path. A path has the same place in every step and series of its region and origin.</summary>
    public IReadOnlyList<double> Paths { get; init; } = [];
}

/// <param name="Region">Null if the whole origin was skipped.</param>
/// <param name="Reason">Whole sentences.</param>
public sealed record SkippedForecast(Moment Origin, string? Region, string Reason);

/// <param name="Message">Whole sentences.</param>
public sealed record ForecastWarning(Moment Origin, string Region, string Message);
