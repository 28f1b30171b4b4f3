using System.Text;
using System.Text.RegularExpressions;
using SweepCluster.Inputs.Data;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Tests.Data;

namespace SweepCluster.Inputs.Tests.Traps;

/// <summary>
/// A user who knows what the file holds types the options beside the words that are true of it, and gets the right series.
/// </summary>
public sealed partial class AdviceTests : IDisposable
{
    private const string Weeks = "03-01..03-07=9 03-08..03-14=4 03-15..03-21=6";

    private readonly DataFolder folder = new();

    public void Dispose() => folder.Dispose();

    /// <param name="truths">For each message in turn, the words of the advice that holds. An @ in the table is "2020-".</param>
    [Theory]
    [InlineData("date,cases|@03-01,9|@03-08,4|@03-15,6", "week that starts", Weeks)]
    [InlineData("date,cases|@03-07,9|@03-14,4|@03-21,6", "week that ends", Weeks)]
    [InlineData("first_day,cases|@03-01,9|@03-04,4|@03-15,6|@03-22,1", "week that starts", Weeks + " 03-22..03-28=1")]
    [InlineData("date,value|@03-01,9|@03-08,4|@03-15,6", "measurement", "03-01..03-01=9 03-08..03-08=4 03-15..03-15=6")]
    [InlineData("date,value|@03-01,9|@04-01,4|@05-01,6", "measurement", "03-01..03-01=9 04-01..04-01=4 05-01..05-01=6")]
    [InlineData("week_ending,value|@03-07,9|@03-14,4", "measurement", "03-07..03-07=9 03-14..03-14=4")]
    [InlineData("date,cases|@03-01,9|@03-15,4|@03-29,6", "until the next row", "03-01..03-14=9 03-15..03-28=4 03-29..04-11=6")]
    [InlineData("date,cases|@01-01,9|@04-01,4|@07-01,6", "until the next row", "01-01..03-31=9 04-01..06-30=4 07-01..09-30=6")]
    [InlineData("date,cases|@03-10,9|@03-20,4|@03-31,6", "after the row before", "03-01..03-10=9 03-11..03-20=4 03-21..03-31=6")]
    [InlineData(
        "date,cases|2019-01-01,900|@01-05,9|@01-12,4|@01-19,6|@01-26,1",
        "week that starts; until the next row",
        "2019-01-01..01-04=900 01-05..01-11=9 01-12..01-18=4 01-19..01-25=6 01-26..02-01=1")]
    [InlineData("week_start,cases|@03-01,9|@03-08,13|@03-15,19", "running totals", Weeks)]
    [InlineData("month,cases|@03-01,9|@04-01,13|@05-01,19", "running totals", "03-01..03-31=9 04-01..04-30=4 05-01..05-31=6")]
    [InlineData("date,total cases|@03-07,9|@03-14,4|@03-21,6", "week that ends", Weeks)]
    [InlineData("as_of,date,new cases|@03-02,@03-01,5|@03-03,@03-01,9|@03-03,@03-02,4", "Keep", "03-01..03-01=9 03-02..03-02=4")]
    [InlineData(
        "date,type,value|@03-01,rate per 1000,0.3|@03-01,count,9|@03-02,rate per 1000,0.1|@03-02,count,4",
        "Keep",
        "03-01..03-01=9 03-02..03-02=4")]
    [InlineData("date,sex,new cases|@03-01,f,5|@03-01,m,4|@03-01,m,4", "parts of one count", "03-01..03-01=9")]
    [InlineData("date,cases|@03-01,9|@03-02,n/k|@03-03,-99|@03-04,4", "not known", "03-01..03-01=9 03-04..03-04=4")]
    [InlineData("by,start,end,cases|month,@03-01,@03-31,30|week,@03-01,@03-07,9|week,@03-08,@03-14,4|week,@03-15,@03-21,6", "Leave", Weeks)]
    [InlineData("start,end,cases|@03-01,@03-07,9|@03-01,@03-14,13", "running totals", "03-07..03-07=9 03-08..03-14=4")]
    [InlineData("start,end,value|@03-01,@03-07,9|@03-02,@03-08,4", "moving average", "03-07..03-07=9 03-08..03-08=4")]
    [InlineData("made,onset,new cases|@04-01,@03-01,9|@04-01,@03-02,4|@04-01,@03-03,", "Choose one", "03-01..03-01=9 03-02..03-02=4")]
    [InlineData(
        "date,sex,new cases|@03-10,f,5|@03-10,m,4|@03-20,f,4|@03-31,f,1|@03-31,m,5",
        "parts of one count; after the row before; no row means",
        "03-01..03-10=9 03-11..03-20=4 03-21..03-31=6")]
    public void Following_the_advice_gives_the_right_series(string table, string truths, string counts) =>
        Assert.Equal(counts, DataFolder.Spans(Follow(table, truths)).Replace("2020-", ""));

    [Fact]
    public void Advice_on_numbered_weeks_gives_their_unit() =>
        Assert.Equal("weeks", Follow("week,new cases|1,9|2,4", "are numbered").Regions[0].Series.TimeUnit?.Name);

    [Theory]
    [InlineData("first_day,cases|@03-01,9|@03-08,4|@03-15,6", "", "counts (new|week-ending)")]
    [InlineData("start,cases|@03-01,9|@03-11,4|@03-23,6", "", "counts (new|week-ending)")]
    [InlineData("period_end,cases|@03-01,9|@03-11,4|@03-23,6", "", "-starting")]
    [InlineData("date,cases|@03-01,9|@03-08,4|@03-10,1|@03-15,6", "--counts week-starting", "counts new")]
    [InlineData("iso_year,iso_week,cases|2014,52,9|2014,53,4", "", "--weeks|--exclude")]
    [InlineData("year,week,cases|2021,52,9|2021,53,4", "--weeks iso", "--weeks|--exclude")]
    [InlineData("version,date,cases|1,@03-01,5|2,@03-01,9", "", "--sum|repeats add")]
    [InlineData("date,unit,value|@03-01,people,5|@03-01,households,2", "", "--sum")]
    public void Advice_that_the_file_contradicts_is_not_given(string table, string options, string wrong) =>
        Assert.DoesNotMatch(wrong, Assert.Throws<InputException>(() => Read(table, options)).Cause);

    [Fact]
    public void Advice_quotes_a_value_so_that_it_arrives_as_it_is()
    {
        Assert.Equal("""--where 'pay=$5 o'\''clock'""", new DataSettings { FromCommandLine = true }.AsTyped("where", "pay", "$5 o'clock"));
        Assert.Equal("""sum = "a\\n \"b\"" """.TrimEnd(), new DataSettings().AsTyped("sum", """a\n "b" """.TrimEnd()));
    }

    [GeneratedRegex("""--(?<key>[a-z-]+) (?:"(?<value>[^"]*)"|(?<value>\S*[^\s.,;]))""")]
    private static partial Regex Option();

    private DataFile Follow(string table, string truths)
    {
        var options = "";
        foreach (var truth in truths.Split("; "))
        {
            string message;
            try
            {
                var data = Read(table, options);
                message = string.Join(' ', data.Notes.Concat(data.Warnings));
            }
            catch (InputException error)
            {
                message = error.Cause;
            }

            var clauses = message.Split([". ", "; "], StringSplitOptions.None);
            options += $" {Assert.Single(clauses, clause => clause.Contains(truth, StringComparison.Ordinal) && Option().IsMatch(clause))}";
        }

        return Read(table, options);
    }

    /// <param name="options">Text in which the options stand.</param>
    private DataFile Read(string table, string options)
    {
        var settings = Option().Matches(options).Aggregate(
            new DataSettings { FromCommandLine = true },
            (all, option) => DataSetting.All.Single(each => each.Key == option.Groups["key"].Value.Replace('-', '_'))
                .Apply(all, option.Groups["value"].Value));
        return DataFile.Read(folder.Write(Encoding.UTF8.GetBytes($"{table.Replace("@", "2020-").Replace('|', '\n')}\n")), settings);
    }
}
