using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Forecasting;

/// <summary>Reads the stored forecasts of a job, which need not have been planned.</summary>
internal static class ForecastCodec
{
    /// <param name="regions">For each of the job's, its tally or only the forecast's part of that.</param>
    /// <exception cref="InvalidDataException">One is missing, or is not of this job.</exception>
    public static ForecastResult Read(Job job, IEnumerable<ByteString> regions) =>
        Read(job, regions.Select(bytes => ForecastTallyMessage.Parser.Read(bytes.Memory).Forecast));

    /// <inheritdoc cref="Read(Job, IEnumerable{ByteString})"/>
    public static ForecastResult Read(Job job, IEnumerable<RegionForecastMessage?> regions)
    {
        var origin = new FutureReports(job).Origin;
        List<Forecast> forecasts = [];
        List<SkippedForecast> skipped = [.. job.Skipped.Select(region => new SkippedForecast(origin, region.Name, region.Reason))];
        List<ForecastWarning> warnings = [];
        var messages = regions.ToList();
        Messages.Expect(messages.Count == job.Regions.Count, "The forecasts are not those of this job's regions.");
        foreach (var (name, message) in job.Regions.Select(region => region.Name).Zip(messages))
        {
            Messages.Expect(message is not null && Fits(message, job), $"The forecast of {name} is incomplete.");
            forecasts.AddRange(message.Series.Select(series => Read(name, origin, series)));
            warnings.AddRange(message.Warnings.Select(warning => new ForecastWarning(origin, name, warning)));
            if (message.Series.Count == 0)
            {
                skipped.Add(new(origin, name, message.Skipped));
            }
        }

        return new(forecasts, skipped) { Warnings = warnings };
    }

    public static bool Fits(RegionForecastMessage forecast, Job job)
    {
        var options = job.Forecast!;
        bool IsDate(double date) => job.Regions[0].IsNumbered || (date >= 0 && date <= DateOnly.MaxValue.DayNumber);
        bool IsWhole(StepForecastMessage step) =>
            step.Quantiles.Count == options.Quantiles.Count && step.Paths.Count == options.Paths && IsDate(step.Date);

        return (forecast.Series.Count > 0 || forecast.Skipped.Length > 0)
            && forecast.Series.All(one => one.Steps.Count == options.Horizon && one.Steps.All(IsWhole) && IsDate(one.HorizonZero));
    }

    private static Forecast Read(string region, Moment origin, SeriesForecastMessage series)
    {
        ForecastStep StepOf(StepForecastMessage step, int place) =>
            new(Horizon: place + 1, new(step.Date, origin.IsDate), [.. step.Quantiles]) { Paths = [.. step.Paths] };

        return new(region, series.Name, origin, [.. series.Steps.Select(StepOf)]) { HorizonZero = new(series.HorizonZero, origin.IsDate) };
    }
}
