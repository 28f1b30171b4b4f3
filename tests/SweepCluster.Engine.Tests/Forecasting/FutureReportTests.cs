using System.Globalization;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Tests.Forecasting;

/// <summary>Which reports a forecast is of.</summary>
public sealed class FutureReportTests
{
    private static readonly DateOnly Start = new(2023, 1, 1);

    /// <param name="reported">Dates in 2023. Each count is of the days since the one before.</param>
    /// <param name="expected">The date before horizon 1, and then each date with the days that it covers.</param>
    [Theory]
    [InlineData("03-01 03-02 03-03", null, "03-03 03-04/1 03-05/1")]
    [InlineData("03-04 03-11 03-18", null, "03-18 03-25/7 04-01/7")]
    [InlineData("03-04 03-11 03-18", "03-22", "03-18 03-25/7 04-01/7")]
    [InlineData("03-04 03-11 03-18", "03-25", "03-25 04-01/7 04-08/7")]
    [InlineData("03-04 03-11 03-18 04-08", null, "04-08 04-15/7 04-22/7")]
    [InlineData("03-04 03-11 03-18 03-25 03-31", null, "04-01 04-08/7 04-15/7")]
    [InlineData("03-04 03-11 03-18 03-25 04-03", null, "04-01 04-08/7 04-15/7")]
    [InlineData("03-01 03-02 03-03 03-04 03-05 03-06 03-13 03-20 03-27 04-03 04-10", null, "04-10 04-17/7 04-24/7")]
    [InlineData("01-31 02-28 03-31 04-30", null, "04-30 05-31/31 06-30/30")]
    [InlineData("01-31 02-28 03-31 04-30", "07-04", "06-30 07-31/31 08-31/31")]
    [InlineData("02-15 03-15 04-15", null, "04-15 05-15/30 06-15/31")]
    [InlineData("01-31 04-30", null, "04-30 07-31/92 10-31/92")]
    [InlineData("02-04 03-04 04-01 04-29", null, "04-29 05-27/28 06-24/28")]
    public void Dated_reports_keep_their_own_rhythm(string reported, string? origin, string expected)
    {
        int[] days = [.. reported.Split(' ').Select(date => DateOf(date).DayNumber - Start.DayNumber)];
        Measurement[] counts = [.. days.Select((day, i) => new Measurement(day, 1) { Since = i > 0 ? days[i - 1] : day - 1 })];

        var reports = ReportsOf(counts, isNumbered: false, origin is null ? null : Moment.On(DateOf(origin)));

        var found = reports.Select(report => $"{report.Date.Date:MM-dd}/{report.Measurement.Time - report.Measurement.Since}");
        Assert.Equal(expected, $"{reports[0].DateBefore.Date:MM-dd} {string.Join(' ', found)}");
    }

    [Theory]
    [InlineData(new[] { 0, 0.1, 0.2 }, null, new[] { 0.3, 0.4 })]
    [InlineData(new[] { 0, 0.1, 0.2 }, 0.6, new[] { 0.7, 0.8 })]
    [InlineData(new[] { 1, 2.5, 2.5, 3, 7, 9 }, null, new[] { 10.5, 12 })]
    [InlineData(new[] { 3.0 }, null, new[] { 4.0, 5 })]
    public void Numbered_times_go_on_by_their_median_gap(double[] times, double? origin, double[] expected)
    {
        Measurement[] levels = [.. times.Select(time => new Measurement(time, 1))];

        var reports = ReportsOf(levels, isNumbered: true, origin is { } time ? Moment.At(time) : null);

        Assert.Equal(expected, reports.Select(report => report.Date.Number));
        Assert.All(reports, report => Assert.Null(report.Measurement.Since));
    }

    [Fact]
    public void Shifted_counts_are_dated_by_their_reports_and_months_end_on_those()
    {
        Measurement[] counts = [new(27, 1) { Since = -1 }, new(55, 1) { Since = 27 }, new(86, 1) { Since = 55 }];

        var reports = ReportsOf(counts, isNumbered: false, Moment.On(new(2023, 5, 1)), shiftDays: 3);

        Assert.Equal([Moment.On(new(2023, 5, 31)), Moment.On(new(2023, 6, 30))], reports.Select(report => report.Date));
        Assert.Equal([147, 177], reports.Select(report => report.Measurement.Time));
        Assert.Equal([2, 3], reports.Select(report => report.StepsAhead));
    }

    [Theory]
    [InlineData(new[] { 1, 2, 3, 4, 5 }, 7, null)]
    [InlineData(new[] { 1, 2, 3, 4, 5 }, 8, "is of 2023-01-06, so horizon 1 lies 4 steps beyond the data")]
    [InlineData(new[] { 1, 2, 3, 4, 5, 8, 9 }, 9, "are for a longer time than the others")]
    public void Stale_data_and_counts_that_take_in_a_weekend_are_warned_of(int[] days, int origin, string? expected)
    {
        Measurement[] counts = [.. days.Zip(days.Prepend(0), (day, before) => new Measurement(day, 1) { Since = before })];
        var plan = PlanOf(counts, isNumbered: false, Moment.On(Start.AddDays(origin)));

        var warnings = plan.Future!.Warnings(plan.Regions[0], series: 0, "x").ToList();

        Assert.Equal(expected is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, warning => Assert.Contains(expected!, warning, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(new[] { 1, 4, 8, 11, 15, 18, 22, 25, 29 }, true)]
    [InlineData(new[] { 1, 3, 5, 8, 10, 12, 15, 17, 19 }, true)]
    [InlineData(new[] { 7, 14, 22, 28, 35, 41, 49, 63, 70 }, false)]
    [InlineData(new[] { 30, 58, 89, 119, 150, 180, 211 }, false)]
    public void Reports_between_the_steps_are_warned_of_unless_they_are_few(int[] days, bool isWarnedOf)
    {
        var plan = PlanOf([.. days.Select(day => new Measurement(day, 1))], isNumbered: false, origin: null);

        var warnings = plan.Future!.Warnings(plan.Regions[0], series: 0, "x");

        Assert.Equal(isWarnedOf, warnings.Any(warning => warning.Contains("not evenly spaced", StringComparison.Ordinal)));
    }

    private static DateOnly DateOf(string monthAndDay) => DateOnly.Parse($"2023-{monthAndDay}", CultureInfo.InvariantCulture);

    private static FutureReport[] ReportsOf(Measurement[] values, bool isNumbered, Moment? origin, int shiftDays = 0)
    {
        var plan = PlanOf(values, isNumbered, origin, shiftDays);
        return plan.Future!.Of(plan.Regions[0], series: 0);
    }

    private static Plan PlanOf(Measurement[] values, bool isNumbered, Moment? origin, int shiftDays = 0)
    {
        var job = new Job
        {
            Model = new() { Name = "steady", Time = TimeKind.Continuous, States = [new("x", "1", "0")] },
            Regions = [new() { Name = "Town", Start = Start, IsNumbered = isNumbered, Observations = [], Measurements = [values] }],
            Fit = new() { ShiftDays = shiftDays },
            Forecast = new() { Horizon = 2, Origin = origin },
        };
        return new(job, new());
    }
}
