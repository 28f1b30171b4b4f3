using static SweepCluster.Inputs.Tests.Data.DataFolder;

namespace SweepCluster.Inputs.Tests.Data;

public sealed class LayoutTests : IDisposable
{
    private const string Global = "Province/State,Country/Region,Lat,Long,3/1/20,3/2/20,3/3/20|,United Kingdom,55,-3,2,5,9|" +
        "Bermuda,United Kingdom,32,-64,0,1,1|Ontario,Canada,51,-85,1,1,4|Quebec,Canada,52,-73,0,2,3|,\"Korea, South\",36,128,7,6,8|"
        + ",Georgia,42,43,0,0,1";

    private const string Counties = "FIPS,Admin2,Province_State,Country_Region,3/13/20,3/14/20|17031.0,Cook,Illinois,US,1,3|" +
        "13075,Cook,Georgia,US,0,1|36061,New York,New York,US,5,9|36059,Nassau,New York,US,2,2";

    private readonly DataFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(
        "dateRep,day,month,year,cases,deaths,countriesAndTerritories|2/3/2020,2,3,2020,5,0,Chad|1/3/2020,1,3,2020,4,1,Chad",
        "",
        "Chad 2020-03-01 4 5")]
    [InlineData(
        "location,date,total_cases,new_cases,new_cases_per_million,new_deaths|Chad,2020-03-01,9,4,.1,1|Chad,2020-03-02,14,5,.2,2",
        "",
        "Chad 2020-03-01 4 5")]
    [InlineData(
        "Date_reported,Country,WHO_region,New_cases,New_deaths|2020-03-01T00:00:00Z,Chad,AFRO,4,1", "measure deaths", "Chad 2020-03-01 1")]
    [InlineData("Day,Area name,Cumulative cases|2020-03-01,Kent,4|2020-03-02,Kent,9", "", "Kent 2020-03-01 4 5")]
    [InlineData("date,France,Italy|2020-03-01,4,9|2020-03-02,1,", "", "France 2020-03-01 4 1; Italy 2020-03-01 9 _")]
    [InlineData("date,Cases_Mali,Deaths_Mali|2020-03-01,4,1|2020-03-02,9,1", "counts cumulative", "Mali 2020-03-01 4 5")]
    [InlineData("date,n_a,n_b,x|2020-03-01,4,1,7|2020-03-02,2,0,7", "count_column n_*", "a 2020-03-01 4 2; b 2020-03-01 1 0")]
    [InlineData("ward,1 Mar 2020,2 Mar 2020|East,4,1|Total,4,1", "", "East 2020-03-01 4 1")]
    [InlineData("year,month,day,count|2020,3,1,4|2020,3,2,1", "", "All 2020-03-01 4 1")]
    [InlineData("onset,zone,P|2020-03-01,A,4|2020-03-02,A,1", "region_column zone; count_column p", "A 2020-03-01 4 1")]
    [InlineData("date,age,cases|2020-03-01,0,9|2020-03-01,09,4|2020-03-02,0,1", "where age=0", "All 2020-03-01 9 1")]
    [InlineData(
        "date,sex,new cases|2020-03-01,f,4|2020-03-01,m,1|2020-03-01,all,5|2020-03-02,f,3",
        "sum sex; exclude sex=ALL",
        "All 2020-03-01 5 _")]
    [InlineData("date,sex,new cases|2020-03-01,f,4|2020-03-01,m,1|2020-03-02,f,3", "sum sex; missing zero", "All 2020-03-01 5 3")]
    [InlineData(
        "week ending,new cases|2020-03-07,4|2020-03-14,9|2020-03-21,2",
        "",
        "All 2020-03-01 _ _ _ _ _ _ 4/7 _ _ _ _ _ _ 9/7 _ _ _ _ _ _ 2/7")]
    public void A_layout_is_recognised_or_named(string table, string settings, string series) =>
        Assert.Equal(series, Show(folder.Read(table, settings)));

    [Theory]
    [InlineData("date,new cases|2020-03-01,4|2020-03-04,-2", "", "4 _ _ -2", "negative")]
    [InlineData("date,new cases|2020-03-01,4|2020-03-02,NA|2020-03-03,2", "", "4 _ 2", "not taken as zero")]
    [InlineData("date,new cases|2020-03-01,4|2020-03-03,2", "missing in-next", "4 _ 2/2", "several days")]
    [InlineData("date,total cases|2020-03-01,4|2020-03-04,10|2020-03-05,9", "", "4 _ _ 6/3 -1", "several days")]
    [InlineData("date,new cases|2020-03-01,4|2020-03-02,2|2020-03-01,4", "", "4 2", "counted once")]
    [InlineData("region,date,cases|All,2020-03-01,4|All,2020-03-02,6", "", "4 6", "never fall")]
    public void Nothing_is_invented_and_what_is_odd_is_flagged(string table, string settings, string values, string warning)
    {
        var data = folder.Read(table, settings);

        Assert.Equal($"All 2020-03-01 {values}", Show(data));
        Assert.Contains(data.Warnings, text => text.Contains(warning));
    }

    [Theory]
    [InlineData("date,cases|2020-03-01,4|2020-03-02,6", "", 1, "never fall")]
    [InlineData("date,total cases|2020-03-01,9|2020-03-02,6|2020-03-03,7|2020-03-04,3|2020-03-05,2", "", 1, "often fall")]
    [InlineData("date,totale|2020-03-01,9|2020-03-02,6", "count_column totale", 1, "counts = \"current\"")]
    [InlineData("date,new cases|2020-03-07,4|2020-03-14,9|2020-03-21,2", "", 1, "weeks apart")]
    [InlineData("date,confirmed,positive|2020-03-01,4,5", "", 1, "count_column")]
    [InlineData("date,deaths|2020-03-01,4", "", 1, "measure = \"deaths\"")]
    [InlineData("date,new cases|01/03/2020,4|02/03/2020,1", "", 2, "date_order")]
    [InlineData("date,new cases|13/03/2020,4|03/14/2020,1", "", 3, "one order")]
    [InlineData("date,new cases|2020-03-01,4|2020-02-30,1", "", 3, "not a date")]
    [InlineData("region,date,cases|A,2020-03-01,4|,2020-03-02,1", "", 3, "no region")]
    [InlineData("date,new cases|2020-03-01,4|2020-03-02,4?", "", 3, "not a number")]
    [InlineData("date,new cases|2020-03-01,4|2020-03-02,1,234", "", 3, "3 cells")]
    [InlineData("date,new cases|2020-03-01,4|2020-03-02,\"5|2020-03-03,1", "", 3, "never closed")]
    [InlineData("date,sex,new cases|2020-03-01,f,4|2020-03-01,m,1", "", 3, "sum = \"sex\"")]
    [InlineData("date,sex,new cases|2020-03-01,f,4|2020-03-01,m,1|2020-03-01,all,5", "sum sex", 4, "count twice")]
    [InlineData("date,sex,new cases|2020-03-01,f,4", "exclude sex=total", 1, "No row has 'total'")]
    [InlineData("country,3/13/20,3/41/20,3/15/20|Chad,4,1,2", "", 1, "among the dates")]
    public void What_is_ambiguous_or_broken_is_refused_at_its_line(string table, string settings, int line, string cause)
    {
        var error = Assert.Throws<InputException>(() => folder.Read(table, settings));

        Assert.True(error.Place.Line == line && error.Cause.Contains(cause), error.Message);
    }

    [Theory]
    [InlineData(Global, "United_Kingdom", "United Kingdom 2020-03-01 2 3 4")]
    [InlineData(Global, "uk", "United Kingdom 2020-03-01 2 3 4")]
    [InlineData(Global, "GBR", "United Kingdom 2020-03-01 2 3 4")]
    [InlineData(Global, "Canada", "Canada 2020-03-01 1 2 4")]
    [InlineData(Global, "Ｃａｎａｄａ", "Canada 2020-03-01 1 2 4")]
    [InlineData(Global, "bermuda", "Bermuda, United Kingdom 2020-03-01 0 1 0")]
    [InlineData(Global, "South Korea", "Korea, South 2020-03-01 7 -1 2")]
    [InlineData(Counties, "New York", "New York 2020-03-13 7 4")]
    [InlineData(Counties, "New York, NY", "New York, New York 2020-03-13 5 4")]
    [InlineData(Counties, "17031", "Cook, Illinois 2020-03-13 1 2")]
    [InlineData(Counties, "USA", "US 2020-03-13 8 7")]
    [InlineData("country,date,new cases|NA,2020-03-01,4|ZA,2020-03-01,9", "Namibia", "NA 2020-03-01 4")]
    [InlineData("region,date,new cases|MD,2020-03-01,4|AN,2020-03-01,9|CT,2020-03-01,9|EX,2020-03-01,9", "Madrid", "MD 2020-03-01 4")]
    [InlineData("country,date,new cases|CuraÃ§ao,2020-03-01,4", "curacao", "Curaçao 2020-03-01 4")]
    public void A_region_is_found_by_name_alias_or_code(string table, string name, string series) =>
        Assert.Equal(series, Show(folder.Read(table, "", name)));

    [Theory]
    [InlineData(Global, "Kanada", "Did you mean 'Canada'?")]
    [InlineData(Counties, "Cook", "could be 'Cook, ")]
    [InlineData(Counties, "GEO", "Unknown region")]
    [InlineData("region,date,new cases|MD,2020-03-01,4|AN,2020-03-01,9|CT,2020-03-01,9|EX,2020-03-01,9", "Moldova", "Unknown region")]
    public void A_region_that_is_not_there_or_not_alone_is_refused(string table, string name, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => folder.Read(table, "", name)).Cause);

    [Theory]
    [InlineData(Global, "", "Canada/Georgia/Korea, South/United Kingdom")]
    [InlineData(Counties, "", "Georgia/Illinois/New York")]
    [InlineData(Counties, "region_column Admin2", "Cook, Georgia/Cook, Illinois/Nassau, New York/New York, New York")]
    public void All_regions_are_those_of_one_level(string table, string settings, string names) =>
        Assert.Equal(names, string.Join('/', folder.Read(table, settings).Regions.Select(region => region.Name)));

    [Fact]
    public void A_file_of_cases_is_not_read_as_deaths()
    {
        var path = folder.Write(System.Text.Encoding.UTF8.GetBytes(Global.Replace('|', '\n')), "time_series_covid19_confirmed_global.csv");

        Assert.Contains(
            "does not hold deaths", Assert.Throws<InputException>(() => Inputs.Data.DataFile.Read(path, Settings("measure deaths"))).Cause);
    }
}
