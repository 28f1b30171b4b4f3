using System.Globalization;
using System.Text;
using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Data;

/// <summary>Files whose rows revise each other. An @ in a table is "2020-03-".</summary>
public sealed class RevisionTests : IDisposable
{
    private const string Named = "as_of_column as_of";
    private const string Changes = "as_of,date,new cases|@02,@01,5|@03,@01,9|@03,@02,4|@05,@02,6|@05,@03,1";
    private const string Lists = "as_of,onset|@03,@01|@03,@02|@03,@03|@04,@01|@04,@02|@04,@02|@04,@03";

    private readonly DataFolder folder = new();

    public void Dispose() => folder.Dispose();

    /// <param name="then">The counts that were known on 3 March.</param>
    [Theory]
    [InlineData(Changes, "", "9 4", "9 6 1")]
    [InlineData("as_of,date,new cases|@02,@01,5|@03,@01,9|@03,@02,4|@05,@01,9|@05,@02,6|@05,@03,1", "", "9 4", "9 6 1")]
    [InlineData("as_of,date,new cases|@03,@01,5|@03,@02,4|@03,@03,1|@05,@01,|@05,@02,NA", "", "5 4 1", "_ _ 1")]
    [InlineData("as_of,date,new cases|@03,@01,|@03,@02,4|@05,@01,7", "", "_ 4", "7 4")]
    [InlineData("as_of,date,new cases|@03,@01,5|@03,@01,5|@05,@01,7", "", "5", "7")]
    [InlineData("as_of,date,total cases|@03,@01,5|@03,@02,9|@05,@01,7|@05,@03,12", "", "5 4", "7 2 3")]
    [InlineData("as_of,date,new cases|@03T09:00,@01,5|@03T17:30:05,@01,6|@04 1:00 PM,@01,8|@04 11:00 AM,@01,7", "", "6", "8")]
    [InlineData("as_of,date,new cases|@03T12:00+02:00,@01,5|@03T11:00Z,@01,6|@03T07:00-05:00,@01,7", "", "7", "7")]
    [InlineData("as_of,date,new cases|43893.25,@01,5|43893.75,@01,6|43894,@01,7", "", "6", "7")]
    [InlineData("as_of,date,new cases|1583226000,@01,5|1583236000,@01,6|1583326000,@01,7", "", "6", "7")]
    [InlineData("as_of,date,new cases|03/03/2020,01/03/2020,5|02/04/2020,01/03/2020,7", "; date_order dmy", "5", "7")]
    [InlineData("as_of,date,sex,new cases|@03,@01,f,5|@03,@01,m,2|@05,@01,m,3", "; sum sex", "7", "8")]
    [InlineData("as_of,date,sex,new cases|@03,@01,f,5|@03,@01,m,2|@05,@01,m,3", "; where sex=f", "5", "5")]
    [InlineData("as_of,date,status,new cases|@03,@01,early,5|@05,@01,final,7|@06,@01,bad,1", "; exclude status=bad", "5", "7")]
    [InlineData("as_of,country,province,date,new cases|@03,X,A,@01,5|@03,X,B,@01,2|@05,X,B,@01,3", "", "7", "8")]
    [InlineData("as_of,date,new cases|@02,@01,5|@03,@01,1|@03,@02,4|@05,@01,2", "; sum as_of; missing zero", "6 4", "8 4")]
    [InlineData("as_of,date,A,B|@03,@01,5,1|@05,@01,7,1|@05,@02,2,3", "; count_column A; count_column B", "5; 1", "7 2; 1 3")]
    [InlineData("as_of,label,@01,@02,@04|@03,X,5,4,|@05,X,6,4,1", "; counts daily", "5 4", "6 4 _ 1")]
    [InlineData("onset,as_of|@01,@02|@01,@03|@02,@03|@01,@05|@04,@05", "; counts line-list", "2 1", "3 1 0 1")]
    [InlineData("as_of|@02|@03|@03|@05", "; counts line-list; date_column as_of", "1 2", "1 2 0 1")]
    [InlineData(Lists, "; counts line-list; repeats last", "1 1 1", "1 2 1")]
    public void A_later_row_revises_an_earlier_one_in_any_order(string table, string settings, string then, string now)
    {
        var rows = table.Split('|');
        foreach (var ordered in new[] { table, string.Join('|', rows.Skip(1).Reverse().Prepend(rows[0])) })
        {
            Assert.Equal(then, Counts(Read(ordered, Named + settings, Moment.On(new(2020, 3, 3)))));
            Assert.Equal(now, Counts(Read(ordered, Named + settings)));
        }
    }

    [Theory]
    [InlineData("date,new cases|@01,5|@02,4|@04,1", "", "5 4")]
    [InlineData("region,@04,@02,@01|X,1,4,5", "counts daily", "5 4")]
    [InlineData("week_start,cases|2020-02-23,5|@01,2|@08,9", "", "_ _ _ _ _ _ 5/7")]
    public void Without_the_column_a_count_is_known_on_its_last_day(string table, string settings, string then) =>
        Assert.Equal(then, Counts(Read(table, settings, Moment.On(new(2020, 3, 3)))));

    [Fact]
    public void Numbered_times_and_weeks_are_revised_in_their_own_numbers()
    {
        const string Times = "as_of,day,level|1,1,5|2.5,1,6|2.5,2,3|4,2,2";
        const string Settings = Named + "; time_column day; count_column level; counts current";
        const string Weeks = "issue,epiweek,cases|202010,202010,5|202011,202010,8|202011,202011,2";

        Assert.Equal("1=6 2=3", DataFolder.Show(Read(Times, Settings, Moment.At(3)).Regions[0].Series.Numbered!));
        Assert.Equal("1=6 2=2", DataFolder.Show(Read(Times, Settings).Regions[0].Series.Numbered!));
        Assert.Equal(
            "2020-03-01..2020-03-07=5", DataFolder.Spans(Read(Weeks, "as_of_column issue; weeks mmwr", Moment.On(new(2020, 3, 13)))));
    }

    [Theory]
    [InlineData("as_of,date,cases|@02,@01,5|@02,@03,1", Named, 3, "'2020-03-02' under 'as_of' is before the date of the row's count")]
    [InlineData("as_of,region,@01,@02|@01,X,5,4", Named, 2, "is before the date of the row's count, 2020-03-02")]
    [InlineData("as_of,day,cases|1,1,5|1,2,4", Named + "; time_column day", 3, "is before the time of the row's count, time 2")]
    [InlineData("as_of,date,cases|@02,@01,5|,@02,1", Named, 3, "nothing under 'as_of'")]
    [InlineData("as_of,date,cases|@02,@01,5|soon,@02,1", Named, 3, "'soon' under 'as_of' is not a date")]
    [InlineData("as_of,day,cases|@02,1,5", Named + "; time_column day", 2, "is not a number")]
    [InlineData("as_of,date,cases|@02,@01,5|@02,@01,6|@03,@01,7", Named, 3, "for 2020-03-01 as of '2020-03-02': 6 here and 5 on line 2")]
    [InlineData("as_of,date,sex,cases|@02,@01,f,5|@02,@01,m,5|@03,@01,f,7", Named, 3, "sum = \"sex\"")]
    [InlineData("as_of,day,cases|1,1,5|1,1,6", Named + "; time_column day", 3, "two counts for time 1")]
    [InlineData(Changes, Named + "; repeats add", 3, "could either revise that one or add to it")]
    [InlineData(Changes, "as_of_column known", 1, "There is no column 'known'")]
    [InlineData(Lists, Named + "; counts line-list", 1, "Keep the latest list with repeats = \"last\"")]
    public void A_file_that_leaves_open_what_was_known_when_is_refused(string table, string settings, int line, string cause)
    {
        var error = Assert.Throws<InputException>(() => Read(table, settings));

        Assert.Contains(cause, error.Cause, StringComparison.Ordinal);
        Assert.Equal(line, error.Place.Line);
    }

    [Theory]
    [InlineData(Changes, "")]
    [InlineData(Changes, "repeats add")]
    [InlineData(Changes, "repeats once")]
    [InlineData("as_of,date,new cases|@03,@01,9|@02,@01,5", "repeats last")]
    [InlineData("as_of,day,level|1,1,5|2,1,6", "time_column day; count_column level")]
    [InlineData("as_of,year,week,cases|@09,2020,9,4|@09,2020,10,5|@16,2020,10,6", "weeks iso")]
    [InlineData("as_of,date,sex,new cases|@02,@01,f,5|@02,@01,m,4|@03,@01,f,7", "sum sex")]
    [InlineData(Lists, "counts line-list; date_column onset")]
    public void Versions_that_the_settings_pass_over_are_never_added_or_mixed(string table, string settings) => Assert.Contains(
        "as_of_column = \"as_of\"", Assert.Throws<InputException>(() => Read(table, settings)).Cause, StringComparison.Ordinal);

    [Fact]
    public void Keeping_the_last_row_is_right_where_versions_come_in_order() =>
        Assert.Equal("9 6 1", Counts(Read(Changes, "repeats last")));

    [Fact]
    public void Rows_that_are_taken_as_known_on_their_dates_beside_such_a_column_get_a_warning() => Assert.Contains(
        Read("as_of,date,new cases|@04,@01,5|@06,@02,4", "", Moment.On(new(2020, 3, 3))).Warnings,
        warning => warning.Contains("as_of_column", StringComparison.Ordinal));

    [Fact]
    public void A_row_that_a_later_snapshot_lacks_gets_a_warning()
    {
        var data = Read("as_of,date,new cases|@03,@01,5|@03,@02,1|@03,@03,4|@04,@01,5|@04,@03,4|@04,@04,2", Named);

        Assert.Equal("5 1 4 2", Counts(data));
        Assert.Contains("lacks 1 row, whose earlier count still holds (line 3)", Assert.Single(data.Warnings), StringComparison.Ordinal);
        Assert.Empty(Read(Changes, Named).Warnings);
    }

    [Fact]
    public void The_reports_of_a_flu_season_are_read_as_they_were_known()
    {
        var path = Repository.SharedPath("flusight", "reports-2024-25.csv");
        var latest = File.ReadLines(path).Skip(1).Select(line => line.Split(','))
            .Where(cells => string.CompareOrdinal(cells[0], "2025-01-11") <= 0)
            .GroupBy(cells => (Region: cells[2], Date: cells[1]), (_, rows) => rows.MaxBy(cells => cells[0], StringComparer.Ordinal)!)
            .Where(cells => double.TryParse(cells[4], CultureInfo.InvariantCulture, out _));

        var settings = DataFolder.Settings(Named + "; count_column admissions; counts week-ending");
        var data = DataFile.ReadAsOf(path, settings, Moment.On(new(2025, 1, 11)));

        Assert.Equal(
            latest.Select(cells => $"{cells[2]} {cells[1]} {cells[4]}").Order(),
            data.Regions.SelectMany(one => one.Series.Counts, (one, count) => $"{one.Name} {count.Date:O} {count.Value}").Order());
    }

    /// <summary>Each region's daily values, without its name and first date.</summary>
    private static string Counts(DataFile data) =>
        string.Join("; ", DataFolder.Show(data).Split("; ").Select(region => region.Split(' ', 3)[2]));

    private DataFile Read(string table, string settings, Moment? asOf = null)
    {
        var path = folder.Write(Encoding.UTF8.GetBytes($"{table.Replace("@", "2020-03-").Replace('|', '\n')}\n"));
        var read = DataFolder.Settings(settings);
        return asOf is { } moment ? DataFile.ReadAsOf(path, read, moment) : DataFile.Read(path, read);
    }
}
