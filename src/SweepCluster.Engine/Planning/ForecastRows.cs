using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Losses;

namespace SweepCluster.Engine.Planning;

/// <summary>A region's rows up to the end of its forecast. The future reports lie on them as observations with a value of NaN.</summary>
internal sealed class ForecastRows
{
    private readonly Comparison[] comparisons;

    /// <exception cref="JobException">The forecast reaches too far.</exception>
    public ForecastRows(Plan plan, RegionPlan region)
    {
        Reports = region.ObservedSeries.ToDictionary(series => series, series => plan.Future!.Of(region, series));
        var source = plan.Job.Regions[region.Index];
        Measurement[] WithFuture(int series) =>
            [.. source.MeasurementsOf(series), .. Reports.GetValueOrDefault(series, []).Select(report => report.Measurement)];

        var whole = source with { Observations = [], Measurements = [.. plan.Series.Select((_, series) => WithFuture(series))] };
        var rows = new RowPlacer(whole, plan.Series, plan.Model.Definition).Place(new(JobPart.Forecast, Key: "horizon"));
        comparisons = rows.Comparisons(plan.Series);
        Inputs = region.Inputs with { Timeline = rows.Timeline, Rows = rows.Rows, RowTimes = rows.Times, Channels = rows.Channels };
    }

    /// <summary>Of each series that the region observes, by its place among the job's.</summary>
    public IReadOnlyDictionary<int, FutureReport[]> Reports { get; }

    public RegionInputs Inputs { get; }

    /// <summary>The same rows with only what has been observed.</summary>
    public RegionInputs Observed => field ??= Inputs with
    {
        Channels = [.. Inputs.Channels.Select(channel => channel with { Values = [.. channel.Values.Where(one => !one.IsFuture)] })],
    };

    /// <summary>Some kernels of the fit, for these rows.</summary>
    public KernelCache KernelsLike(KernelCache ofFit) => ofFit.WithRows(Inputs.Timeline, comparisons);
}
