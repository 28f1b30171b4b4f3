using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Sections;

namespace SweepCluster.Inputs.Tests.Data;

/// <summary>Times that are numbers, and the trials and standard deviations beside a count.</summary>
public sealed class NumberedTimeTests : IDisposable
{
    private static readonly FitWindow Whole = new(null, null, 0, AsTotals: false);

    private readonly DataFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("t,cases|0,3|1,7|2,6", "", "-1..0=3 0..1=7 1..2=6")]
    [InlineData("t,cases|9,6|2,3|4,7", "counts new", "0..2=3 2..4=7 4..9=6")]
    [InlineData("t,y|0,-1.25|0.5,2.5|0.5,2.5|0.50,-9|3,1e-3", "count_column y; counts current", "0=-1.25 0.5=2.5 0.5=2.5 0.5=-9 3=0.001")]
    [InlineData("t;y|0,5;1,25|1,5;0,75", "count_column y; counts current", "0.5=1.25 1.5=0.75")]
    [InlineData("t,cases|1,3|2,|3,6", "counts new", "0..1=3 2..3=6")]
    [InlineData("t,cases|1,3|2,|3,6|4,1", "counts new; missing in-next", "-1..1=3 1..3=6 3..4=1")]
    [InlineData("t,cases|1,3|2,|3,6", "counts new; missing zero", "0..1=3 1..2=0 2..3=6")]
    [InlineData("t,total cases|2,3|3,|5,10", "", "0..2=3 2..5=7")]
    [InlineData("t,sex,cases|1,f,3|1,m,4|2,f,1|2,m,1", "sum sex", "0..1=7 1..2=2")]
    [InlineData("Weekly returns|t,cases|1,3|2,1|Total,4|Source: the parish", "", "0..1=3 1..2=1")]
    [InlineData("t,n,tested|1,3,10|1,4,12|2,5,", "counts current; trials_column tested", "1=3/10 1=4/12")]
    [InlineData("t,sex,n,sd|1,f,3,3|1,m,4,4", "counts current; sum sex; sd_column sd", "1=7~5")]
    [InlineData("t,cases|Week 1,4|week 2,3|W03,9", "", "0..1=4 1..2=3 2..3=9")]
    [InlineData("\"t\",\"cases\"|\"1\",0,4|\"2\",1,3", "", "-1..0=4 0..1=3")]
    public void Numbered_times_may_be_uneven_and_may_repeat(string table, string settings, string values) =>
        Assert.Equal(values, DataFolder.Show(Read(table, $"time_column t; {settings}").Numbered!));

    [Theory]
    [InlineData("t,cases|7,3|14,1", "time_unit days", 1 / 7.0, "0..1=3 1..2=1")]
    [InlineData("t,cases|1,3|2,1", "time_unit weeks", 1, "0..7=3 7..14=1")]
    [InlineData("t,cases|6,3|12,1", "time_unit months", 1 / 365.25, "0..0.5=3 0.5..1=1")]
    [InlineData("t,cases|1,3|3,1", "time_unit weeks; counts daily", 1, "6..7=3 20..21=1")]
    [InlineData("t,cases|-1,9|0,3|1,1", "", 1, "-1..0=3 0..1=1")]
    public void Times_are_put_in_the_models_unit(string table, string settings, double dayLength, string values) =>
        Assert.Equal(values, DataFolder.Show(MeasuredSeries.Of(Read(table, $"time_column t; {settings}"), Whole, dayLength).Values));

    [Theory]
    [InlineData("t,n,tests|1,3,10|4,5,30", "time_column t; counts cumulative", false, "0..1=3/10 1..4=2/20")]
    [InlineData("t,n,tests|1,3,10|4,5,30", "time_column t; counts cumulative", true, "1=3/10 4=5/30")]
    [InlineData("date,n,tests|2020-03-01,3,10|2020-03-04,5,30", "counts cumulative", false, "0=3/10 0..3=2/20")]
    [InlineData("date,n,tests|2020-03-01,3,10|2020-03-04,5,30", "counts cumulative", true, "0=3/10 3=5/30")]
    [InlineData("date,n,tests|2020-03-01,3,10|2020-03-04,5,30", "counts current", false, "0=3/10 3=5/30")]
    public void Trials_are_differenced_and_totalled_with_their_counts(string table, string settings, bool asTotals, string values)
    {
        var series = Read(table, $"{settings}; trials_column tests");

        Assert.Equal(values, DataFolder.Show(MeasuredSeries.Of(series, Whole with { AsTotals = asTotals }, 1).Values));
    }

    [Theory]
    [InlineData("t,n,tests|1,3,10|2,31,30", "time_column t; trials_column tests", 3, "above its 30 trials")]
    [InlineData("t,n,sd|1,3,0", "time_column t; sd_column sd", 2, "above zero")]
    [InlineData("t,n|1,3|soon,4", "time_column t", 3, "not a number")]
    [InlineData("date,n|2020-03-01,3", "time_unit weeks", 1, "time_column")]
    [InlineData("t,n|Day 1,3|Week 2,4", "time_column t", 3, "another unit")]
    [InlineData("t,n|1,1,234|2,2,500", "time_column t", 2, "3 cells")]
    [InlineData("week,n|51,3|52,9|1,4|2,1", "time_column week", 4, "start again")]
    public void A_wrong_row_or_setting_is_refused_at_its_line(string table, string settings, int line, string cause)
    {
        var error = Assert.Throws<InputException>(() => folder.Read(table, settings));

        Assert.True(error.Place.Line == line && error.Cause.Contains(cause), error.Message);
    }

    [Fact]
    public void The_same_weeks_of_several_years_are_not_taken_for_repeats_in_silence() => Assert.Contains(
        folder.Read("year,week,n|2019,1,9|2019,2,4|2020,1,7|2020,2,1", "time_column week").Warnings, text => text.Contains("'year'"));

    [Fact]
    public void Blank_values_are_counted() =>
        Assert.StartsWith(
            "2 values are missing", Assert.Single(folder.Read("t,n|1,9|2,|3,NA|4,1", "time_column t; counts current").Warnings));

    private Series Read(string table, string settings) => folder.Read(table, settings).Regions.Single().Series;
}
