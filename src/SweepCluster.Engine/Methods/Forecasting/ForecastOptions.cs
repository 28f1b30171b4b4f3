namespace SweepCluster.Engine.Jobs;

/// <summary>Turns on a forecast from the job's fit: quantiles of the counts that will be reported after its origin.</summary>
public sealed record ForecastOptions
{
    /// <summary>The 23 that the forecast hubs ask for.</summary>
    public static IReadOnlyList<double> HubQuantiles { get; } =
        [0.01, 0.025, .. Enumerable.Range(1, 19).Select(twentieths => twentieths / 20.0), 0.975, 0.99];

    /// <summary>How many of each series' own steps are forecast: weeks, for weekly counts.</summary>
    public int Horizon { get; init; } = 4;

    /// <summary>When the job's data were known. No observation is later. Null means the last observation of any region.</summary>
    public Moment? Origin { get; init; }

    /// <summary>In rising order.</summary>
    public IReadOnlyList<double> Quantiles { get; init; } = HubQuantiles;

    /// <summary>How many sampled paths of each forecast are kept beside its quantiles.</summary>
    public int Paths { get; init; }

    /// <summary>The series whose values are running totals, by their places among the job's. They go on from the last report.</summary>
    public IReadOnlyList<int> RunningTotals { get; init; } = [];

    public long Seed { get; init; } = 1;
}
