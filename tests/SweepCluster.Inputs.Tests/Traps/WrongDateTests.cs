using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Tests.Data;

namespace SweepCluster.Inputs.Tests.Traps;

/// <summary>Rows that give their own days, years of several kinds, and dates that have slipped.</summary>
public sealed class WrongDateTests : IDisposable
{
    private const string MonthThenWeeks = "2020-02-01..2020-02-29=90 2020-03-01..2020-03-07=9 2020-03-08..2020-03-14=4";

    private const string Turn = "2014,51,2014,51,2014,5|2014,52,2014,52,2014,9|2015,1,2014,53,2014,77|2015,2,2015,1,2015,4";

    private readonly DataFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("period_start,period_end", "")]
    [InlineData("period_start,period_end", "date_column period_start; counts week-starting")]
    [InlineData("period_start,period_end", "date_column period_end; counts week-ending")]
    [InlineData("PeriodStartDate,PeriodEndDate", "counts monthly")]
    [InlineData("calendar_start_date,calendar_end_date", "counts new")]
    [InlineData("week_start,week_end", "")]
    [InlineData("Start Date,Week Ending Date", "")]
    [InlineData("from,to", "counts daily")]
    [InlineData("First day,Last day", "")]
    [InlineData("Datum von,Datum bis", "")]
    [InlineData("date,until", "")]
    [InlineData("alku,loppu", "date_column alku; counts week-starting")]
    public void A_row_that_gives_its_first_and_last_day_covers_them(string names, string settings) => Assert.Equal(
        MonthThenWeeks,
        Spans($"{names},cases|2020-02-01,2020-02-29,90|2020-03-08,2020-03-14,4|2020-03-01,2020-03-07,9", settings));

    [Theory]
    [InlineData("end,start,cases|29/02/2020,01/02/2020,90|07/03/2020,01/03/2020,9|14/03/2020,08/03/2020,4", "")]
    [InlineData("start,end,cases|20200201,20200229,90|20200301,20200307,9|20200308,20200314,4", "")]
    [InlineData("start,end,cases|2020-02-01,2020-03-01,90|2020-03-01,2020-03-08,9|2020-03-08,2020-03-15,4", "")]
    [InlineData("date,start,end,cases|2/1/20,2/1/20,2/29/20,90|3/1/20,3/1/20,3/7/20,9|3/8/20,3/8/20,3/14/20,4", "")]
    [InlineData(
        "year,week,from,to,n|2020,5,2/1/20,2/29/20,90|2020,10,3/1/20,3/7/20,9|2020,11,3/8/20,3/14/20,4",
        "date_column week; weeks mmwr")]
    [InlineData("by,from,to,n|year,1/1/20,12/31/20,500|part,2/1/20,2/29/20,90|part,3/1/20,3/7/20,9|part,3/8/20,3/14/20,4", "where by=part")]
    public void The_days_may_be_written_in_any_way(string table, string settings) => Assert.Equal(MonthThenWeeks, Spans(table, settings));

    [Theory]
    [InlineData("", "03-01..03-07=3 03-11..03-14=9")]
    [InlineData("missing zero", "03-01..03-07=3 03-08..03-10=0 03-11..03-14=9")]
    [InlineData("missing in-next", "03-01..03-07=3 03-08..03-14=9")]
    [InlineData("counts cumulative; date_column start", "03-07..03-07=3 03-08..03-14=6")]
    public void A_gap_between_periods_is_missing_days(string settings, string counts) => Assert.Equal(
        counts, Spans("start,end,new cases|2020-03-01,2020-03-07,3|2020-03-11,2020-03-14,9", settings).Replace("2020-", ""));

    [Fact]
    public void A_period_with_a_blank_count_is_missing_as_a_whole() => Assert.Equal(
        "All 2020-03-01 _ 0/2 _ 9/2 _ 0/2",
        DataFolder.Show(folder.Read(
            "from,to,cases|2020-03-01,2020-03-02,|2020-03-03,2020-03-04,9|2020-03-05,2020-03-06,NA", "missing zero")));

    [Fact]
    public void The_days_of_a_season_beside_each_date_are_not_its_own() => Assert.Equal(
        "All 2020-03-01 9 4",
        DataFolder.Show(folder.Read("date,season_start,season_end,cases|2020-03-01,1/1/20,6/30/20,9|2020-03-02,1/1/20,6/30/20,4")));

    [Theory]
    [InlineData("date_column ISO_WEEK", "2014-12-21 2014-12-28 2015-01-04 2015-01-11")]
    [InlineData("date_column MMWR_WEEK", "2014-12-20 2014-12-27 2015-01-03 2015-01-10")]
    [InlineData("weeks iso", "2014-12-21 2014-12-28 2015-01-04 2015-01-11")]
    [InlineData("", "2014-12-20 2014-12-27 2015-01-03 2015-01-10")]
    public void Each_week_is_paired_with_its_own_kind_of_year(string settings, string dates) =>
        Assert.Equal(dates, Dates($"ISO_YEAR,ISO_WEEK,MMWR_YEAR,MMWR_WEEK,YEAR,cases|{Turn}", settings));

    [Theory]
    [InlineData("iso_year,week,mmwr_year,other,year", "weeks iso")]
    [InlineData("year,week,mmwr_year,mmwr_week,season", "date_column week; weeks iso")]
    [InlineData("Year (ISO),Week (ISO),epi_year,epi_week,year", "date_column Week (ISO)")]
    [InlineData("onset_year,onset_week,report_year,report_week,year", "date_column onset_week; weeks iso")]
    public void The_year_is_found_under_other_names(string names, string settings) =>
        Assert.Equal("2014-12-21 2014-12-28 2015-01-04 2015-01-11", Dates($"{names},cases|{Turn}", settings));

    [Fact]
    public void A_month_is_paired_with_the_calendar_year() =>
        Assert.Equal("2014-11-30 2014-12-31", Dates("iso_year,year,month,cases|2014,2014,11,9|2015,2014,12,4", ""));

    [Theory]
    [InlineData("mmwr_year,iso_week,cases|2014,52,9|2014,1,4", "", "another calendar")]
    [InlineData("iso_year,mmwr_year,week,cases|2014,2014,52,9|2015,2014,1,4", "", "weeks = \"iso\"")]
    [InlineData("year,week,mmwr_week,cases|2014,51,51,9|2014,52,52,4", "date_column week", "weeks = \"iso\"")]
    [InlineData("year,iso_week,cases|2014,51,5|2014,52,9|2014,1,7|2015,2,4", "", "its own year")]
    [InlineData("year,iso_week,cases|2021,50,5|2021,51,9|2022,52,7", "", "its own year")]
    [InlineData("year,week,cases|2019,2,5|2019,1,9|2019,52,7|2019,51,4", "weeks mmwr", "its own year")]
    [InlineData("week,cases|2014-W51,5|2014-W52,9|2014-W01,7|2015-W02,4", "", "its own year")]
    [InlineData("year,month,cases|2019,11,5|2019,12,9|2019,1,7|2019,2,4", "", "its own year")]
    [InlineData("start,end,cases|2020-03-01,2020-03-31,90|2020-03-08,2020-03-14,4", "", "overlaps 2020-03-01 to 2020-03-31 on line 2")]
    [InlineData("start,end,cases|2020-03-01,2020-03-31,90|2020-03-25,2020-03-31,4", "repeats add", "overlaps")]
    [InlineData("start,end,cases|2020-03-08,2020-03-01,9", "", "before the row's first day")]
    [InlineData("start,end,cases|2020-03-01,2020-03-07,9|2020-03-08,,4", "date_column start", "'' under 'end' is not a date")]
    [InlineData("date,cases|2017-01-01,900|2018-01-01,800|2019-01-06,9|2019-01-13,4", "counts week-starting", "months or years")]
    [InlineData("first_day,cases|2020-03-01,9|2020-03-08,4|2020-03-15,6", "counts new", "counts = \"week-starting\"")]
    [InlineData("week_end,cases|2020-03-01,9|2020-03-08,4|2020-03-15,6", "counts week-starting", "counts = \"week-ending\"")]
    [InlineData("date,cases|2020-03-01,9|2020-03-08,4|2020-03-10,1|2020-03-15,6", "counts week-ending", "correct it")]
    [InlineData("date,cases|2020-12-15,9|2020-12-22,4|2020-12-29,6|2020-12-31,1", "counts week-ending", "counts = \"new\"")]
    public void Dates_that_would_be_wrong_are_refused(string table, string settings, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => folder.Read(table, settings)).Cause);

    [Fact]
    public void Weeks_that_leave_out_a_whole_year_are_read() => Assert.Equal(
        "2019-12-22 2019-12-29 2021-01-10 2021-01-17", Dates("year,week,cases|2019,51,5|2019,52,9|2021,1,7|2021,2,4", "weeks iso"));

    [Theory]
    [InlineData("week-starting", 8)]
    [InlineData("week-ending", 2)]
    public void A_date_that_slips_by_four_to_six_days_is_put_back_with_a_warning(string kind, int firstEnd)
    {
        var first = new DateOnly(2020, 2, 2);
        var ends = Enumerable.Range(0, 5).Select(week => new DateOnly(2020, 2, firstEnd).AddDays(7 * week)).ToList();
        int[] slips = [-6, -5, -4, 4, 5, 6];
        foreach (var (row, slip) in Enumerable.Range(0, 5).SelectMany(_ => slips, (row, slip) => (row, slip)))
        {
            // Outwards from either end, a slip is a late report beside a week that is missing.
            if ((row == 0 && slip < 0) || (row == 4 && slip > 0))
            {
                continue;
            }

            var rows = Enumerable.Range(0, 5).Select(week => $"|{first.AddDays((7 * week) + (week == row ? slip : 0)):O},{9 - week}");
            var table = $"date,cases{string.Concat(rows)}";
            var data = folder.Read(table, $"counts {kind}");

            Assert.Equal(ends.Select((end, week) => new Count(end, 9 - week, 7)), data.Regions[0].Series.Counts);
            Assert.Contains($"on line {row + 2} is read as {first.AddDays(7 * row):O}", Assert.Single(data.Warnings));
            Assert.Contains("whole weeks apart", Assert.Throws<InputException>(() => folder.Read(table)).Cause);
        }
    }

    [Fact]
    public void A_date_that_slips_in_one_of_the_groups_of_a_sum_is_put_back() => Assert.Equal(
        "03-01..03-07=3 03-08..03-14=7 03-15..03-21=11",
        Spans("week_ending,sex,new cases|3/7/20,f,1|3/7/20,m,2|3/14/20,f,3|3/16/20,m,4|3/21/20,f,5|3/21/20,m,6", "sum sex")
            .Replace("2020-", ""));

    [Theory]
    [InlineData("date,cases|2020-02-29T23:00:00.000Z,9|2020-03-01T23:00:00.000Z,4", "a day early")]
    [InlineData("date,cases|1583017200000,9|1583103600000,4", "a day early")]
    [InlineData("date,from,to,cases|2020-03-21,3/1/20,3/7/20,9|2020-03-22,3/8/20,3/14/20,4", "date_column = \"to\"")]
    [InlineData("from,to,new cases|2023-10-23,2023-10-29,7|2023-10-30,2023-11-05,9|2023-11-06,2023-12-12,4", "37 days from 2023-11-06")]
    [InlineData("from,to,new cases|2022-10-23,2023-10-29,7|2023-10-30,2023-11-05,9|2023-11-06,2023-11-12,4", "372 days from 2022-10-23")]
    public void Dates_that_may_be_wrong_get_a_warning(string table, string warning) =>
        Assert.Contains(warning, Assert.Single(folder.Read(table).Warnings));

    [Fact]
    public void A_question_about_other_dates_points_to_the_days_that_the_rows_give() => Assert.Contains(
        "date_column = \"to\"",
        Assert.Throws<InputException>(() => folder.Read(
            "date,from,to,cases|2020-03-11,3/1/20,3/7/20,9|2020-03-18,3/8/20,3/14/20,4|2020-03-25,3/15/20,3/21/20,6")).Cause);

    private string Spans(string table, string settings) => DataFolder.Spans(folder.Read(table, settings));

    private string Dates(string table, string settings) =>
        string.Join(' ', folder.Read(table, settings).Regions.Single().Series.Counts.Select(count => $"{count.Date:O}"));
}
