using System.Text.RegularExpressions;
using SweepCluster.Inputs.Data;
using SweepCluster.Inputs.Data.Settings;
using static SweepCluster.Inputs.Tests.Data.DataFolder;

namespace SweepCluster.Inputs.Tests.Data;

/// <summary>Numbers that are not the counts that they seem to be. In these tables, @1 is 1 March 2020, and so on.</summary>
public sealed class WrongCountTests : IDisposable
{
    private readonly DataFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("6 -999999 12 -3 9", "", "6 _ 12 -3 9", "1 cell has a code for no value, -999999")]
    [InlineData("600 -99.0 1200 900", "", "600 _ 1200 900", "-99")]
    [InlineData("6 -9 12 -9 9", "missing zero", "6 _ 12 _ 9", "2 cells have")]
    [InlineData("60 -1 120 -1 90", "", "60 _ 120 _ 90", "-1")]
    [InlineData("6 9999 12 9", "", "6 _ 12 9", "9999")]
    [InlineData("6 -1 12", "counts cumulative", "6 _ 6/2", "-1")]
    [InlineData("6 777 12 n/r 9", "no_value 777; no_value n/r", "6 _ 12 _ 9", "2 cells have")]
    [InlineData("6 -99 12", "no_value none", "6 -99 12", "negative")]
    [InlineData("600 -99 1200 -14 900", "", "600 -99 1200 -14 900", "negative")]
    [InlineData("2 -1 1 -1 3", "", "2 -1 1 -1 3", "negative")]
    [InlineData("9 * 7 1-4 8 <=5 [c] suppressed 6", "missing zero", "9 _ 7 _ 8 _ _ _ 6", "5 counts are suppressed")]
    [InlineData("9 <5 7", "missing in-next", "9 _ 7", "1 count is suppressed, as '<5'")]
    [InlineData("5 9 0 0 20 24 0", "counts cumulative", "5 4 _ _ 11/3 4 _", "0 on 3 days")]
    [InlineData("5 9 0 1 3", "counts cumulative", "5 4 -9 1 2", "negative")]
    [InlineData("1 1 0 1 2", "counts cumulative", "1 0 -1 1 1", "negative")]
    [InlineData("40 50 0 70", "counts cumulative", "40 10 _ 20/2", "0 on 1 day")]
    [InlineData("6 -999 12 -88 9", "", "6 _ 12 _ 9", "2 cells have")]
    [InlineData("6 -2147483648 12 -1 9", "", "6 _ 12 -1 9", "-2147483648")]
    public void What_stands_in_place_of_a_count_is_left_out_and_counted(string cells, string settings, string values, string warning)
    {
        var data = Read(Column("new cases", cells), settings);

        Assert.Equal($"All 2020-03-01 {values}", Show(data));
        Assert.Contains(data.Warnings, text => text.Contains(warning));
    }

    [Theory]
    [InlineData("date,new cases|@1,4|,1|@2,3|unknown,9|@3,5", "", "4 3 5", "2 rows have no date")]
    [InlineData("date,new cases|@1,9|@2,1 to 4|@3,fewer than 5|@4,6", "", "9 _ _ 6", "2 counts are suppressed")]
    [InlineData("date,sex,new cases|@1,f,6|@1,m,<5|@2,f,7", "sum sex; missing zero", "_ 7", "1 count is suppressed")]
    [InlineData("date,new cases|@1,4|@1,6|@2,3", "repeats last", "6 3", "replaced by a later row")]
    [InlineData(",date,new cases|1,@1,4|2,@1,4|3,@2,3", "", "4 3", "counted once")]
    [InlineData("date,type,value|@1,deaths,4|@2,deaths,3", "count_column value", "4 3", "measure = \"deaths\"")]
    public void What_is_left_out_is_counted(string table, string settings, string values, string warning)
    {
        var data = Read(table, settings);

        Assert.Equal($"All 2020-03-01 {values}", Show(data));
        Assert.Contains(data.Warnings, text => text.Contains(warning));
    }

    [Theory]
    [InlineData("1 1 1 1 2 1 1 1 1 1 1 1")]
    [InlineData("40 52 61 58 70 88 85 97 110 108 121 140")]
    [InlineData("5 0 0 0 0 0 0 9 0 0 0 0 0 0 20 0 0 0 0 0 0 31")]
    [InlineData("100 140 190 260 300 120 150 170 210 240 260 300 330 390")]
    public void What_is_shaped_like_a_running_total_is_asked_about(string cells) =>
        Assert.Contains("counts = \"cumulative\"", Assert.Throws<InputException>(() => Read(Column("confirmed", cells), "")).Cause);

    [Theory]
    [InlineData("date,sex,cases|@1,f,2|@1,m,2", "", "sum = \"sex\"")]
    [InlineData("date,lab,cases|@1,1,2|@1,2,2", "", "sum = \"lab\"")]
    [InlineData("area,age,3/13/20,3/14/20|Kent,old,2,1|Kent,young,2,1", "", "sum = \"age\"")]
    [InlineData("date,cases|@1,2|@1,3", "", "repeats = \"add\"")]
    [InlineData("date,age,sex,cases|@1,old,f,2|@1,old,m,3|@1,young,f,1|@2,old,f,1", "", "sum = [\"age\", \"sex\"] and missing = \"zero\"")]
    [InlineData("date,age,cases|@1,old,2|@2,young,3|@3,old,1|@3,young,1", "sum age", "missing = \"zero\"")]
    [InlineData("date,a,b,cases|@1,x,f,1|@1,x,m,2|@1,x,all,3|@1,y,f,4|@1,y,m,1|@1,y,all,5", "sum a; sum b", "count twice")]
    [InlineData("date,type,cases|@1,death,4|@2,death,3", "", "where = { \"type\" = \"death\" }")]
    [InlineData("date,metric,count|@1,New deaths,4|@2,New deaths,3", "", "measure = \"deaths\"")]
    [InlineData("date,metric,count|@1,cases,4|@2,cases,3", "measure deaths", "measure = \"cases\"")]
    [InlineData("date,metric,count|@1,hospitalisations,4|@2,hospitalisations,3", "", "does not hold cases")]
    [InlineData("date,metric,count|@1,deaths,4|@1,cases,30", "", "where = { \"metric\" = \"cases\" }")]
    [InlineData("Confirmed deaths by day|date,count|@1,4|@2,3", "", "measure = \"deaths\"")]
    [InlineData("date,age,cases|@1,old,2|,young,3|@2,old,1|,young,1", "", "merged")]
    [InlineData("date,cases|@1,2|@2,lots", "", "no_value = \"lots\"")]
    [InlineData(
        "onset,report,Anzahl|@1,@2,3", "", "date_column = \"onset\". No column is plainly a count of cases. Name one with count_column")]
    [InlineData("date,series,value|@1,Todesfälle,4|@2,Todesfälle,3", "", "measure = \"deaths\"")]
    [InlineData("date,status,n|@1,died,4|@2,died,3", "", "measure = \"deaths\"")]
    [InlineData("date,ill,dead|@1,4,0|@2,3,1", "", "count_column = \"NAME\"")]
    [InlineData("id,date,age,sex|1,@1,34,f|2,@1,50,m", "", "counts = \"line-list\"")]
    public void A_refusal_names_the_settings_that_work(string table, string settings, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(table, settings)).Cause);

    [Theory]
    [InlineData("date,metric,count|@1,New deaths,4|@2,New deaths,3", "measure deaths")]
    [InlineData("date,age,new cases|@1,old,2|@1,young,2|@2,young,3", "sum age; missing zero")]
    [InlineData("date,cases|@1,2|@1,2|@2,3", "repeats add")]
    [InlineData("date\tcases|1\t@1\t4|2\t@2\t3", "")]
    [InlineData("\"cases\",\"date\"|\"a\",4,@1|\"b\",3,@2", "")]
    [InlineData("\"onset\" \"cases\"|\"1\" \"@1\" 4|\"2\" \"@2\" 3", "")]
    [InlineData(",cases|@1,4|@2,3", "")]
    [InlineData("\"cases\"|\"@1\" 4|\"@2\" 3", "")]
    [InlineData("date,series,value|@1,Mortality,4|@2,Mortality,3", "measure deaths")]
    public void With_those_settings_and_with_Rs_row_names_the_counts_are_right(string table, string settings) =>
        Assert.Equal("All 2020-03-01 4 3", Show(Read(table, settings)));

    /// <summary>The rows are laid out like the Robert Koch Institute's: a few cases each, and only for the groups that have any.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void One_message_gives_all_the_settings_that_sparse_groups_need(bool hasTwins)
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 900)
            .Select(_ => (Day: random.Next(1, 10), District: random.Next(12), Age: random.Next(4), Sex: "MW"[random.Next(2)]))
            .ToList();
        var kept = (hasTwins ? rows : rows.Distinct()).Select((row, id) => (row, id, Cases: random.Next(1, 9))).ToList();
        var text = string.Concat(kept.Select(each =>
            $"\n{each.id},L{each.row.District / 4},K{each.row.District},{each.row.District},A{each.row.Age}," +
            $"{each.row.Sex},{each.Cases},@{each.row.Day}"));
        var path = folder.Write(System.Text.Encoding.UTF8.GetBytes(Dated($"FID,Land,Kreis,IdKreis,Alter,Geschlecht,Anzahl,Datum{text}")));
        var settings = Settings("count_column Anzahl") with { FromCommandLine = true };

        var advice = Assert.Throws<InputException>(() => DataFile.Read(path, settings)).Cause.Split(" Or ")[0];
        var advised = Regex.Matches(advice, @"--(\w+) (\w+)").Aggregate(
            settings, (all, match) => DataSetting.All.Single(each => each.Key == match.Groups[1].Value).Apply(all, match.Groups[2].Value));

        Assert.Contains("--sum Kreis --sum Alter --sum Geschlecht", advice);
        Assert.Equal(kept.Sum(each => each.Cases), DataFile.Read(path, advised).Regions.Single().Series.Counts.Sum(count => count.Value));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(14)]
    [InlineData(34)]
    public void A_workbook_in_the_1904_system_has_the_right_dates_in_any_format(int format)
    {
        var inRows = Workbook(true, format, ("Data", [["date", "new cases"], ["#42429", "4"], ["#42430", "3"], ["#42431", "1"]]));
        var inHeader = Workbook(true, format, ("Data", [["area", "#42429", "#42430", "#42431"], ["All", "4", "3", "1"]]));

        Assert.All([inRows, inHeader], book => Assert.Equal("All 2020-03-01 4 3 1", Show(folder.Read(book))));
    }

    [Fact]
    public void A_file_that_is_named_for_deaths_is_flagged_when_read_as_cases()
    {
        var path = folder.Write("date,count\n2020-03-01,4\n2020-03-02,3\n"u8.ToArray(), "daily_deaths.csv");

        Assert.Contains("measure = \"deaths\"", Assert.Single(DataFile.Read(path, new()).Warnings));
        Assert.Empty(DataFile.Read(path, Settings("measure deaths")).Warnings);
    }

    private static string Dated(string table) => Regex.Replace(table, @"@(\d+)", day => $"2020-03-{day.Groups[1].Value.PadLeft(2, '0')}");

    private static string Column(string name, string cells) =>
        $"date,{name}|{string.Join('|', cells.Split(' ').Select((cell, day) => $"@{day + 1},{cell}"))}";

    private DataFile Read(string table, string settings) => folder.Read(Dated(table), settings);
}
