using System.Globalization;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Planning;

/// <summary>A report that is forecast.</summary>
/// <param name="Measurement">Its value is NaN.</param>
/// <param name="StepsAhead">The series' own steps since its last observation. It is above the horizon where that came late.</param>
internal sealed record FutureReport(Moment Date, Moment DateBefore, Measurement Measurement, int StepsAhead);

/// <summary>Finds the reports that a job forecasts: those of each series' own step that follow the origin.</summary>
/// <param name="job">It has a <see cref="Job.Forecast"/>.</param>
internal sealed class FutureReports(Job job)
{
    /// <summary>Reports are often so many steps behind the origin.</summary>
    private const int UsualLag = 3;

    public Moment Origin { get; } = job.Forecast!.Origin ?? LastObservation(job);

    /// <summary>Of any series in any region.</summary>
    public static Moment LastObservation(Job job)
    {
        IEnumerable<double> Moments(Region region) => region.SeriesWithValues()
            .SelectMany(region.MeasurementsOf, (_, measurement) => TimeZero(job, region) + measurement.Time);

        return new(job.Regions.SelectMany(Moments).DefaultIfEmpty().Max(), IsDate: !job.Regions[0].IsNumbered);
    }

    /// <summary>From horizon 1 on.</summary>
    /// <param name="series">One that the region observes.</param>
    /// <exception cref="JobException">They lie too far ahead.</exception>
    public FutureReport[] Of(RegionPlan region, int series) => Of(job.Regions[region.Index], series);

    /// <inheritdoc cref="Of(RegionPlan, int)"/>
    public FutureReport[] Of(Region source, int series)
    {
        var calendar = new ReportCalendar(source.MeasurementsOf(series), source, job);
        var origin = Origin.Number - TimeZero(job, source);
        var end = origin + job.Forecast!.Horizon * calendar.Step;
        Require.That(
            source.IsNumbered ? (end - calendar.Last.Time) / calendar.Step <= Limits.Steps : end <= Limits.Days,
            new(JobPart.Forecast, Key: "horizon"),
            source.IsNumbered
                ? $"A forecast may end {Limits.Steps:N0} steps after the last observation of {source.Name} at most."
                : $"A forecast may end {Limits.Days:N0} days after the start of {source.Name} at most.");

        Moment DateOf(Measurement report) => new(Rounded(TimeZero(job, source) + report.Time), Origin.IsDate);
        FutureReport Describe(int number)
        {
            var report = calendar.Report(number);
            var stepsAhead = Math.Max(1, (int)Math.Round((report.Time - calendar.Last.Time) / calendar.Step));
            return new(DateOf(report), DateOf(calendar.Report(number - 1)), report, stepsAhead);
        }

        return [.. Enumerable.Range(calendar.FirstAfter(origin), job.Forecast.Horizon).Select(Describe)];
    }

    /// <summary>Sentences on where the reports that are forecast may not be what a reader takes them for.</summary>
    public IEnumerable<string> Warnings(RegionPlan region, int series, string name)
    {
        var source = job.Regions[region.Index];
        var calendar = new ReportCalendar(source.MeasurementsOf(series), source, job);
        var steps = Of(source, series)[0].StepsAhead;
        if (steps > UsualLag)
        {
            var last = Origin with { Number = Rounded(TimeZero(job, source) + calendar.Last.Time) };
            yield return $"The last value of {name} that is fitted is of {(last.IsDate ? "" : "time ")}{last}, so horizon 1 lies "
                + $"{steps:N0} steps beyond the data.";
        }

        if (calendar.IsUneven)
        {
            var step = source.IsNumbered ? $"{calendar.Step:G6}" : $"{calendar.Step:N0} days";
            yield return $"The latest values of {name} are not evenly spaced. The forecast takes steps of {step}, so it may be for times "
                + "that will have no report, and those cannot be scored. Give the data one step, such as a week.";
        }

        if (calendar.HasUnusualSpans)
        {
            yield return $"Some of the latest counts of {name} are for a longer time than the others, as after a weekend. Each step of "
                + "the forecast is for the usual time, and a longer count is not scored. To forecast those, add the counts up by week.";
        }
    }

    /// <summary>The time of a region's last report, in the model's unit.</summary>
    public double EndOf(RegionPlan region)
    {
        var unit = job.Regions[region.Index].IsNumbered ? 1 : job.Model.DayLength;
        return unit * region.ObservedSeries.Max(series => Of(region, series)[^1].Measurement.Time);
    }

    /// <summary>The <see cref="Moment.Number"/> on which a measurement at time 0 is reported.</summary>
    public static double TimeZero(Job job, Region region) => region.IsNumbered ? 0 : region.Start.DayNumber + job.Fit.ShiftDays;

    /// <summary>To 12 digits, so that a tenth after 0.2 is 0.3.</summary>
    private static double Rounded(double number) =>
        double.Parse(number.ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
