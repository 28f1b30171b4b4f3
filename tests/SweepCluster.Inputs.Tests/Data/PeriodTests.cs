using System.Globalization;
using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Settings;

namespace SweepCluster.Inputs.Tests.Data;

/// <summary>Counts of weeks and months, and line lists.</summary>
public sealed class PeriodTests : IDisposable
{
    private readonly DataFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("week,cases|2020W53,9|2021W01,4", "counts week-starting", "2020-12-28..2021-01-03=9 2021-01-04..2021-01-10=4")]
    [InlineData("week,cases|2020-W14,9|2020-W15,4", "counts daily", "2020-03-30..2020-04-05=9 2020-04-06..2020-04-12=4")]
    [InlineData("week,cases|2015-W01,9|2015-W02,4", "weeks mmwr", "2015-01-04..2015-01-10=9 2015-01-11..2015-01-17=4")]
    [InlineData("year_week,cases|2020-52,9|2020-53,4", "weeks iso", "2020-12-21..2020-12-27=9 2020-12-28..2021-01-03=4")]
    [InlineData("epiweek,cases|202010,9|202012,4", "weeks mmwr", "2020-03-01..2020-03-07=9 2020-03-15..2020-03-21=4")]
    [InlineData("MMWR Year,MMWR Week,cases|2014,53,9|2015,1,4", "", "2014-12-28..2015-01-03=9 2015-01-04..2015-01-10=4")]
    [InlineData("By MMWR week|year,week,cases|2014.0,53.0,9|2015,W01,4", "", "2014-12-28..2015-01-03=9 2015-01-04..2015-01-10=4")]
    [InlineData("Meldejahr;MW;n|2020;10;9|2020;11;4", "date_column MW; weeks iso", "2020-03-02..2020-03-08=9 2020-03-09..2020-03-15=4")]
    [InlineData("year,week,n|2.02E+03,1.0E+01,9|2020,11,4", "weeks iso", "2020-03-02..2020-03-08=9 2020-03-09..2020-03-15=4")]
    [InlineData("KW;n|10/2020;9|KW 11/2020;4", "", "2020-03-02..2020-03-08=9 2020-03-09..2020-03-15=4")]
    [InlineData("season,week,cases|2019-20,2020-01,9|2019-20,2020-02,4", "weeks iso", "2019-12-30..2020-01-05=9 2020-01-06..2020-01-12=4")]
    [InlineData("area,2020-13,2020-14|Kent,9,4", "weeks iso", "2020-03-23..2020-03-29=9 2020-03-30..2020-04-05=4")]
    public void A_numbered_week_covers_its_own_seven_days(string table, string settings, string counts) =>
        Assert.Equal(counts, Spans(table, settings));

    [Theory]
    [InlineData("month,cases|2020-01,9|2020-02,4", "")]
    [InlineData("month,cases|202001,9|202002,4", "")]
    [InlineData("Month,cases|Jan-20,9|Feb-20,4", "")]
    [InlineData("Month,cases|2020-01-01,9|2020-02-01,4", "")]
    [InlineData("period,cases|January 2020,9|février 2020,4", "")]
    [InlineData("TIME_PERIOD,cases|2020M01,9|2020M02,4", "")]
    [InlineData("year,month,cases|2020,1,9|2020,02,4", "")]
    [InlineData("Year,Month,cases|2020,Jan,9|2020,February,4", "")]
    [InlineData("date,cases|01/2020,9|02/2020,4", "counts monthly")]
    [InlineData("date,cases|2020-01-15,9|2020-02-29,4", "counts monthly")]
    [InlineData("area,Jan 2020,Feb 2020|Kent,9,4", "")]
    public void A_month_covers_its_own_days(string table, string settings) =>
        Assert.Equal("2020-01-01..2020-01-31=9 2020-02-01..2020-02-29=4", Spans(table, settings));

    [Theory]
    [InlineData("03-07,9|03-16,4|03-21,6", "counts week-ending", "03-01..03-07=9 03-08..03-16=4 03-17..03-21=6")]
    [InlineData("03-07,9|03-15,4|03-28,6", "counts week-ending", "03-01..03-07=9 03-08..03-15=4 03-22..03-28=6")]
    [InlineData(
        "03-07,9|03-15,4|03-28,6", "counts week-ending; missing zero", "03-01..03-07=9 03-08..03-15=4 03-16..03-21=0 03-22..03-28=6")]
    [InlineData("03-07,9|03-15,4|03-28,6", "counts week-ending; missing in-next", "03-01..03-07=9 03-08..03-15=4 03-16..03-28=6")]
    [InlineData("03-01,9|03-09,4|03-15,6", "counts week-starting", "03-01..03-08=9 03-09..03-14=4 03-15..03-21=6")]
    [InlineData("03-05,9|03-08,4|03-18,|03-20,6", "counts new", "03-03..03-05=9 03-06..03-08=4 03-19..03-20=6")]
    [InlineData("01-01,9|03-01,4", "counts monthly; missing zero", "01-01..01-31=9 02-01..02-29=0 03-01..03-31=4")]
    public void A_late_report_covers_the_days_since_the_one_before(string rows, string settings, string counts) =>
        Assert.Equal(counts, Spans($"date,cases|2020-{rows.Replace("|", "|2020-")}", settings).Replace("2020-", ""));

    [Theory]
    [InlineData("year,week,cases|2020,1,9|2020,2,4", "", "weeks = \"mmwr\"")]
    [InlineData("epi_week,cases|2020-W01,9|2020-W02,4", "", "weeks = \"mmwr\"")]
    [InlineData("year,week,cases|2014,52,9|2014,53,4", "weeks iso", "weeks = \"mmwr\"")]
    [InlineData("date,cases|2020-01,9|2020-02,4", "", "counts = \"monthly\"")]
    [InlineData("month,cases|2020-01,9|2020-13,4|2020-02,4", "", "not a month")]
    [InlineData("date,cases|2020-03-01,9|2020-03,4|2020-03-02,4", "", "not a date")]
    [InlineData("week,cases|1,9|2,4", "", "time_column = \"week\"")]
    [InlineData("week,cases|2020-W01,9|2020-W02,4", "counts monthly", "counts = \"week-ending\"")]
    [InlineData("date,new cases|2020-01-31,9|2020-02-29,4|2020-03-31,6", "", "counts = \"monthly\"")]
    [InlineData("region,date,cases|A,2020-01-01,9|A,2020-02-01,4|A,2020-03-02,6", "", "counts = \"monthly\"")]
    [InlineData("date,cases|2020-03-02,9|2020-03-10,4|2020-03-16,6|2020-03-30,1", "", "counts = \"week-ending\"")]
    [InlineData("region,date,cases|A,2020-03-02,9|A,2020-03-09,4|A,2020-03-16,6|B,2020-03-03,2|B,2020-03-10,1", "", "week-ending")]
    [InlineData("date,cases|2020-03-01,9|2020-03-02,|2020-03-08,4|2020-03-09,|2020-03-15,6", "", "counts = \"week-ending\"")]
    [InlineData("date,cases|2020-03-01,9|2020-03-11,4|2020-03-21,6|2020-04-01,2", "", "counts = \"new\"")]
    [InlineData("date,cases|2020-03-01,9|2020-03-03,4", "counts week-ending", "counts = \"new\"")]
    [InlineData("date,cases|2020-03-01,9|2020-03-23,4", "counts monthly", "counts = \"new\"")]
    [InlineData("id,onset|a,2020-03-01|b,2020-03-01", "", "counts = \"line-list\"")]
    [InlineData("case,onset|1,2020-03-01|2,2020-03-01|3,2020-03-02", "", "counts = \"line-list\"")]
    [InlineData("id,onset,report|a,2020-03-01,2020-03-04|b,2020-03-01,2020-03-05", "counts line-list", "date_column = \"onset\"")]
    [InlineData("id,onset|a,2020-03-01|b,2020-02-31", "counts line-list", "not a date")]
    [InlineData("id,onset,n|a,2020-03-01,2", "counts line-list; count_column n", "repeats = \"add\"")]
    public void What_could_cover_other_days_is_refused_with_the_setting_that_says_which(string table, string settings, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => folder.Read(table, settings)).Cause);

    [Theory]
    [InlineData("onset|2020-03-03|2020-03-01|NA|2020-03-01", "", "All 2020-03-01 2 0 1")]
    [InlineData("onset|1 March 2020|1 March 2020|2 March 2020", "", "All 2020-03-01 2 1")]
    [InlineData("name,onset|Ann,2020-03-01|Ann,2020-03-01|Bo,unknown|Cy,2020-03-02|Source: the clinic", "", "All 2020-03-01 2 1")]
    [InlineData("id,onset,report|a,2020-03-01,2020-03-04|b,2020-03-01,2020-03-05", "date_column report", "All 2020-03-04 1 1")]
    [InlineData("onset,outcome|2020-03-01,died|2020-03-02,well|2020-03-03,died", "where outcome=died", "All 2020-03-01 1 0 1")]
    [InlineData("date,district|2020-03-01,A|2020-03-02,B|2020-03-02,", "", "A 2020-03-01 1 0; B 2020-03-01 0 1; Unknown 2020-03-01 0 1")]
    [InlineData("date,district|2020-03-01,A|2020-03-02,B|2020-03-02,", "sum district", "All 2020-03-01 1 2")]
    [InlineData("date,country,province|2020-03-01,Chad,|2020-03-01,Chad,Lac|2020-03-02,Chad,Sila", "", "Chad 2020-03-01 2 1")]
    [InlineData("id,week|a,2020-W10|b,2020-W10", "", "All 2020-03-02 _ _ _ _ _ _ 2/7")]
    public void A_line_list_counts_its_rows(string table, string settings, string series) =>
        Assert.Equal(series, DataFolder.Show(folder.Read(table, $"counts line-list; {settings}")));

    [Fact]
    public void Daily_reports_that_turn_weekly_are_asked_about()
    {
        int[] days = [1, 2, 3, 4, 5, 6, 7, 8, 15, 22, 30, 36];
        var table = $"date,new cases{string.Concat(days.Select(day => $"|{new DateOnly(2020, 1, 1).AddDays(day - 1):O},{9 - (day % 4)}"))}";

        var cause = Assert.Throws<InputException>(() => folder.Read(table)).Cause;

        Assert.Matches("from 2020-01-08 .* missing = \"in-next\"", cause);
        Assert.EndsWith("2020-01-23..2020-01-30=7 2020-01-31..2020-02-05=9", Spans(table, "missing in-next"));
    }

    [Fact]
    public void A_line_list_by_day_number_has_a_count_for_every_day() => Assert.Equal(
        "0..1=2 1..2=0 2..3=1",
        DataFolder.Show(folder.Read("id,day|a,3|b,1|c,1|d,", "counts line-list; time_column day").Regions[0].Series.Numbered!));

    [Fact]
    public void Weeks_agree_with_the_ISO_calendar_and_with_the_CDCs_years_of_53_weeks()
    {
        var years = Enumerable.Range(1990, 45).ToList();

        Assert.All(years, year => Assert.Equal(
            Enumerable.Range(1, ISOWeek.GetWeeksInYear(year)).Select(week => ISOWeek.ToDateOnly(year, week, DayOfWeek.Sunday).DayNumber),
            Enumerable.Range(1, 54).Select(week => DateText.OfWeek(year, week, WeekSystem.Iso).DayFirst).Where(day => day > 0)));
        Assert.Equal(
            [1992, 1997, 2003, 2008, 2014, 2020, 2025, 2031], years.Where(year => DateText.OfWeek(year, 53, WeekSystem.Mmwr).IsDate));
    }

    private string Spans(string table, string settings) => DataFolder.Spans(folder.Read(table, settings));
}
