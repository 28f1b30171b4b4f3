using System.Text;
using SweepCluster.Inputs.Data;
using SweepCluster.Inputs.Tests.Specs;

namespace SweepCluster.Inputs.Tests.Data;

/// <summary>In these files an apostrophe is a quote, a bar ends a line, and @ is "2020-03-0".</summary>
public sealed class JsonTests : IDisposable
{
    private const string Records = "{'date':'@1','cases':9},{'date':'@2','cases':4}";

    private readonly DataFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData($"[{Records}]", "")]
    [InlineData($" [ {Records}, null, ]", "")]
    [InlineData($"{{'count':2,'next':null,'results':[{Records}]}}", "")]
    [InlineData($"{{'value':[{Records}],'date':'@9'}}", "")]
    [InlineData($"{{'result':{{'fields':[{{'id':'date'}}],'records':[{Records}]}}}}", "")]
    [InlineData($"{{'old':[{{'date':'@5','cases':1}}],'new':[{Records}]}}", "sheet new")]
    [InlineData("{'date':'@1','cases':9}|{'cases':4,'date':'@2'}", "")]
    [InlineData("// Made today|[{'date':'@1','cases':9,'rate':Infinity},{'date':'@2','cases':4,'rate':-Infinity,'x':[1, NaN]}]", "")]
    [InlineData("[{'date':'@1','cases':9}]|[{'date':'@2','cases':4}]", "")]
    [InlineData("[{'d\\u0061te':'01\\/03\\/2020','cases':'9'},{'date':'02/03/2020','cases':4.0e0}]", "date_order dmy")]
    [InlineData("[{'date':'@1','cases':{'new':9,'total':20},'tags':[1]},{'date':'@2','cases':{'new':4,'total':24}}]", "")]
    [InlineData("{'features':[{'attributes':{'Date':1583020800000,'Cases':9}},{'attributes':{'Date':1583107200000,'Cases':4}}]}", "")]
    [InlineData(
        "[{'date':'@1','cases':9,'final':true},{'date':'@1','cases':5,'final':false},{'date':'@2','cases':4}]",
        "exclude final=false")]
    public void Records_are_read_in_each_of_their_usual_shapes(string json, string settings)
    {
        var data = Read(json, settings);

        Assert.Equal("All 2020-03-01 9 4", DataFolder.Show(data));
        Assert.Empty(data.Warnings);
    }

    [Theory]
    [InlineData("{'date':'@1','cases':9}", "All 2020-03-01 9")]
    [InlineData("[{'date':'@1'},{'date':'@2','cases':9},{'date':'@3','cases':null},{'date':'@4','cases': NaN}]", "All 2020-03-01 _ 9 _ _")]
    [InlineData("[{'date':'@1','cases':'1,234'},{'date':'@2','cases':1.125}]", "All 2020-03-01 1234 1.125")]
    [InlineData("[{'area':'Kent','2020-03-01':9,'2020-03-02':4},{'area':'Ayr','2020-03-02':1}]", "Ayr 2020-03-01 _ 1; Kent 2020-03-01 9 4")]
    [InlineData("[{'date':946684800000,'cases':9}]", "All 2000-01-01 9")]
    public void Values_are_the_cells_that_a_CSV_file_would_have(string json, string series) =>
        Assert.Equal(series, DataFolder.Show(Read(json, "counts daily; decimal point")));

    [Fact]
    public void A_long_file_reads_the_same_packed_or_in_UTF16()
    {
        var days = Enumerable.Range(0, 1500).Select(day => (Date: new DateOnly(2020, 1, 1).AddDays(day), Cases: day % 7)).ToList();
        var text = Json(string.Concat(days.Select(day => $"{{'area':'Zürich','date':'{day.Date:O}','cases':{day.Cases},'x':NaN}}|")));
        var plain = Encoding.UTF8.GetBytes(text);
        byte[][] files = [plain, DataFolder.Gzip(plain), DataFolder.Zip(("a.jsonl", text)), Encoding.Unicode.GetBytes($"\ufeff{text}")];

        Assert.All(files, file => Assert.Equal(
            days, folder.Read(file, "", "Zurich").Regions[0].Series.Counts.Select(count => (count.Date, (int)count.Value))));
    }

    [Theory]
    [InlineData("[|{'date':'@1','cases':9},|{|'date':'@2',|'cases':'lots'}]", 3, "Record 2: 'lots' under 'cases' is not a number")]
    [InlineData(
        "[{'date':'@1','cases':9},{'date':'@1','cases':4}]",
        1,
        "Record 2: The file has two counts for 2020-03-01: 4 here and 9 in record 1")]
    [InlineData("{'date':'@1','cases':9}|{'date':'@2','cases':[4,1]}", 2, "Record 2: '[...]' under 'cases'")]
    [InlineData("{'date':'@1','cases':9}|{'date':'@2','cases':{'old':4}}", 2, "Record 2: '{...}' under 'cases'")]
    [InlineData("[{'date':'@1','cases':9},|{'date':'@2','cases':4,'cases':5}]", 2, "Record 2: It has 'cases' twice")]
    [InlineData("{'data':[{'date':'@1','cases':9},||{'date':'@2' 'cases':4}]}", 3, "Record 2: This is not valid JSON")]
    [InlineData("[{'date':'@1','cases':9},|{'date':'@2','cases':4", 3, "Record 2: The file seems to be cut short")]
    [InlineData("[{'date':'\\ud800','cases':9}]", 1, "Record 1: This is not valid JSON")]
    [InlineData("[['date','cases'],['@1',9]]", 1, "Record 1: It is not an object")]
    [InlineData("{'date':['@1'],'cases':[9]}", null, "no list of records")]
    [InlineData($"```json|[{Records}]|```", 1, "not valid JSON, at '```json")]
    [InlineData("[{'date':'@1','cases':Infinity}]", 1, "Record 1: 'Inf' under 'cases' is not a number")]
    [InlineData("[]", null, "no record")]
    [InlineData($"[{{'area':'Kent','days':[{Records}]}}]", null, "cannot be read as cells: 'days' (lists)")]
    [InlineData($"{{'Chad':[{Records}],'data':[{Records}]}}", null, "sheet = \"Chad\"")]
    [InlineData("{'metric':'deaths','data':[{'date':'@1','value':9}]}", null, "holds deaths")]
    [InlineData("[{'date':'@1','deaths':{'new':9}}]", null, "measure = \"deaths\"")]
    public void A_fault_names_its_record_and_line(string json, int? line, string cause)
    {
        var error = Assert.Throws<InputException>(() => Read(json));

        Assert.Contains(cause, error.Cause);
        Assert.Equal(line, error.Place.Line);
    }

    [Fact]
    public void A_file_that_is_cut_short_anywhere_is_refused()
    {
        var whole = Encoding.UTF8.GetBytes(Json($"{{'data':[{Records}]}}"));

        Assert.All(Enumerable.Range(1, whole.Length - 1), length => Assert.Throws<InputException>(() => folder.Read(whole[..length])));
    }

    [Fact]
    public void What_is_too_deep_long_or_wide_is_refused()
    {
        string[] files =
        [
            $"[{{'a':{new string('[', 100)}",
            $"[{{'a':'{new string('x', 1_100_000)}'}}]",
            string.Concat(Enumerable.Range(0, 40_000).Select(field => $"{{'{field}':1}}")),
        ];

        Assert.All(files, json => Assert.Contains("limit", Assert.Throws<InputException>(() => Read(json)).Cause));
    }

    [Fact]
    public void One_page_of_many_gets_a_warning() =>
        Assert.Contains("only one page", Assert.Single(Read($"{{'next':'?page=2','results':[{Records}]}}").Warnings));

    [Fact]
    public void Every_table_of_a_spec_may_be_JSON_or_Parquet()
    {
        using var spec = new SpecFolder();
        spec.Write("model.toml", """
            indices.age = ["young", "old"]
            parameters = { rate = 1, "size[age]" = 1, "share[age]" = 1 }
            inputs.tests = { about = "tests a day" }
            outputs.cases = "rate * tests * sum(age, size[age] * share[age])"
            """);
        spec.Write("cases.json", Json("{'area':'Zürich','date':'2020-03-27','cases':9}|{'area':'Zürich','date':'2020-03-28','cases':4}"));
        spec.Write("rates.json", Json("{'data':[{'region':'Zurich','rate':0.25}]}"));
        spec.Write("shares.json", Json("[{'age':'old','share':0.5},{'age':'young','share':0.125}]"));

        var job = spec.Load($$"""
            model = "model.toml"
            data.file = "cases.json"
            regions.parameters = "rates.json"
            inputs.tests = { file = '{{ParquetTests.PathOf("snappy")}}', column = "cases" }
            arrays = { size = '{{ParquetTests.PathOf("sizes")}}', share = "shares.json" }
            """);

        var region = Assert.Single(job.Regions);
        Assert.Equal([12, 7], region.Inputs[0].Values.Take(2));
        Assert.Equal([0.125, 0.25, 0.5, 1500, 3000], job.Grid.Concat(region.Settings).Select(each => each.Values[0]).Order());
    }

    private static string Json(string text) => text.Replace('\'', '"').Replace('|', '\n').Replace("@", "2020-03-0");

    private DataFile Read(string json, string settings = "") => folder.Read(Encoding.UTF8.GetBytes(Json(json)), settings);
}
