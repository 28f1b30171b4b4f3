using System.Text;
using SweepCluster.Inputs.Data;
using static SweepCluster.Inputs.Tests.Data.DataFolder;

namespace SweepCluster.Inputs.Tests.Data;

/// <summary>A name that is asked for gets its own counts or none. In these tables, @A and @B stand for two days.</summary>
public sealed class RegionLabelTests : IDisposable
{
    private readonly DataFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("date,cases,Mali cases,Mali deaths|@A,9,4,1|@B,7,2,0", "", "MLI", "Mali")]
    [InlineData("date,Total,Hill,Dale|@A,9,4,5|@B,7,2,5", "", "hill", "Hill")]
    [InlineData("date,cases,cases_New_York|@A,9,4|@B,7,2", "", "New York", "New York")]
    [InlineData("date,Total_Cases,Mali_Cases|@A,9,4|@B,16,6", "counts cumulative", "Mali", "Mali")]
    [InlineData("Datum,Bundesland,Cases|@A,Bayern,9|@A,Berlin,4|@B,Bayern,7|@B,Berlin,2", "", "Berlin", "Berlin")]
    [InlineData("date,state,state_name,cases|@A,39,Ohio,4|@B,39,Ohio,2|@A,49,Utah,9", "", "OH", "Ohio")]
    [InlineData("date,areaName,areaCode,cases|@A,Kent,E10,4|@B,Kent,E10,2|@A,Fife,S12,9", "", "E10", "E10")]
    [InlineData("date,stato,cases|@A,ITA,4|@B,ITA,2", "", "Italy", "Italy")]
    [InlineData("date,disease,source,cases|@A,Measles,WHO,4|@B,Measles,WHO,2", "", "Chad", "Chad")]
    [InlineData("date,dep,cases|@A,75,4|@B,75,2|@A,13,9", "where dep=75", "Paris", "Paris")]
    [InlineData("date,Land,cases|@A,Bayern,3|@A,Berlin,1|@B,Bayern,1|@B,Berlin,1", "sum Land", "Germany", "Germany")]
    [InlineData("Chad and Mali: cases in Chad|date,cases|@A,4|@B,2", "", "Chad", "Chad")]
    [InlineData("Cases in Bavaria|date,cases|@A,4|@B,2", "count_column cases", "Berlin", "Berlin")]
    [InlineData("date,cases,male cases,female cases|@A,4,3,1|@B,2,1,1", "", "Hill", "Hill")]
    [InlineData("date,cases,city population|@A,4,900|@B,2,900", "", "Hill", "Hill")]
    public void A_region_is_found_in_a_columns_name_or_beside_its_code(string table, string settings, string name, string title) =>
        Assert.Equal($"{title} 2020-03-01 4 2", Show(folder.Read(Dated(table), settings, name)));

    [Theory]
    [InlineData("date,cases,Mali_cases|@A,9,4|@B,7,2", "", "Chad", "count_column = \"cases\"")]
    [InlineData("date,cases,Mali_cases|@A,9,4|@B,7,2", "count_column cases", "Mali", "count_column = \"Mali_cases\"")]
    [InlineData("date,cases,Mali_cases|@A,9,4|@B,7,2", "count_column Mali_cases", "Chad", "those of Mali")]
    [InlineData("date,stato,cases|@A,ITA,4|@B,ITA,2", "", "Spain", "'ITA'")]
    [InlineData("date,Landkreis,cases|@A,Ahrweiler,4|@B,Ahrweiler,2", "", "Berlin", "region_column = \"Landkreis\"")]
    [InlineData("date,hospital,cases|@A,St Anne,4|@B,St Anne,2", "", "Kent", "where = { \"hospital\" = \"St Anne\" }")]
    [InlineData("date,dep,cases|@A,13,4|@B,13,2", "", "Paris", "'13'")]
    [InlineData("date,Staat,Land,cases|@A,Germany,Bayern,4|@B,Germany,Bayern,2", "", "Germany", "'Bayern'")]
    [InlineData("date,Land,cases|@A,Bayern,4|@B,Bayern,2", "where Land=Bayern", "Berlin", "'Bayern'")]
    [InlineData("date,Land,cases|@A,Bayern,3|@A,Berlin,1", "sum Land", "Berlin", "in place of sum = \"Land\"")]
    [InlineData("date,Land,cases|@A,Bayern,3|@A,Berlin,1", "sum Land", "Hessen", "another place")]
    [InlineData("date,travel|@A,Italy|@B,Chad", "counts line-list", "Italy", "region_column = \"travel\"")]
    [InlineData("date,cases,Hill cases,Dale cases|@A,9,4,5|@B,7,2,5", "", "Moor", "count_column = \"cases\"")]
    [InlineData("date,cases,Hill,Dale|@A,9,4,5|@B,7,2,5", "", "Moor", "'Hill' and 'Dale'")]
    [InlineData("date,cases,deaths,Mali_cases|@A,9,2,4|@B,7,1,2", "measure deaths", "Mali", "count_column = \"deaths\"")]
    [InlineData("Cases in Bavaria|date,cases|@A,4|@B,2", "", "Berlin", "The title names Bavaria")]
    [InlineData("Cases in New Mexico|date,cases|@A,4|@B,2", "", "Mexico", "The title names New Mexico")]
    [InlineData("date,fips,cases|@A,36061,4|@B,36061,2", "", "Texas", "'36061'")]
    public void A_name_never_labels_what_could_be_another_place(string table, string settings, string name, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => folder.Read(Dated(table), settings, name)).Cause);

    [Theory]
    [InlineData("table.csv", "Influenza in Iceland|", "School", "The title names Iceland")]
    [InlineData("italy_2020.csv", "", "Spain", "named after italy")]
    [InlineData("italy_2020.csv", "", "ITA", null)]
    [InlineData("italy_2020.csv", "", "Codogno", null)]
    public void A_weaker_hint_of_another_place_is_a_warning(string file, string title, string name, string? warning)
    {
        var path = folder.Write(Encoding.UTF8.GetBytes(Dated($"{title}date,new cases|@A,4|@B,2|").Replace('|', '\n')), file);

        var warnings = DataFile.Read(path, new(), name).Warnings;

        Assert.Equal(warning is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, text => Assert.Contains(warning!, text));
    }

    private static string Dated(string table) => table.Replace("@A", "2020-03-01").Replace("@B", "2020-03-02");
}
