using System.Text;
using SweepCluster.Inputs.Examples;
using SweepCluster.Inputs.Text;
using SweepCluster.Web.Uploads;

namespace SweepCluster.Web.Tests.Files;

/// <summary>The list of files that the dialog asks for.</summary>
public sealed class NeedsTests(WebNode live) : IClassFixture<WebNode>
{
    [Fact]
    public void Each_example_needs_the_files_that_come_with_it() => Assert.All(Example.All, example => Assert.Equal(
        example.Needs.Order(),
        NeedsOf(ExampleFile(example.Spec)).Files.Select(need => need.SendAs).Order()));

    [Fact]
    public void Every_way_to_name_a_file_is_found_and_no_other_text_is_taken_for_one()
    {
        var needs = NeedsOf("""
            model = "sir-unrecorded"  # not "comment.csv"
            data = { file = "./a.csv", where = { file = "filter.csv" } }
            series = [{ file = "a.csv" }, { file = 'in\b.csv', output = "cases" }]
            regions = { parameters = ["c.csv", { file = "d.csv" }], populations = "e.csv", lockdowns = { file = "f.csv", column = "x" } }
            inputs = { tests = "g.csv", file = { file = "h.csv", region = "France" } }
            arrays = { contacts = "i.csv", size = { file = "j.xlsx" }, begins = "2020-03-01", ends = { young = "2020-04-01" } }
            region = [{ name = "region.csv", arrays.size = "k.csv" }]
            scenario = [{ arrays.size.file = "l.csv" }]
            """);

        Assert.Equal(
            "a.csv in/b.csv c.csv d.csv e.csv f.csv g.csv h.csv i.csv j.xlsx k.csv l.csv",
            string.Join(' ', needs.Files.Select(need => need.Path)));
    }

    [Theory]
    [InlineData("../study.toml", "../../data/a.csv")]
    [InlineData("../a/t.txt", "a/t.txt")]
    [InlineData("/home/ada/sir.toml", @"C:\data\cases.csv")]
    public async Task Under_the_names_that_it_gives_each_path_finds_its_own_file(string model, string data)
    {
        var spec = ExampleFile("boarding-school.toml")
            .Replace("\"models/sir.toml\"", $"'{model}'", StringComparison.Ordinal)
            .Replace("\"data/boarding-school.csv\"", $"'{data}'", StringComparison.Ordinal);
        var needs = NeedsOf(spec);
        using var form = new MultipartFormDataContent
        {
            { new StringContent(spec), "spec", needs.SendAs },
            { new StringContent(ExampleFile("models/sir.toml")), "file", needs.Files[0].SendAs },
            { new StringContent(ExampleFile("data/boarding-school.csv")), "file", needs.Files[1].SendAs },
        };

        var sweep = await live.Http.SubmitAsync(form);

        Assert.Equal(needs.Files.Select(need => need.SendAs), sweep["inputs"]!.AsArray().Skip(1).Select(input => (string?)input!["path"]));
    }

    [Fact]
    public async Task A_spec_is_not_taken_for_its_own_model_of_the_same_name()
    {
        var refusal = await live.Http.SubmitAsync(Form("model = 'models/study.toml'"), status: 400);

        Assert.Contains("'models/study.toml' was not sent", (string?)refusal["cause"]);
    }

    [Fact]
    public async Task A_spec_that_is_not_toml_is_refused_at_its_line()
    {
        using var spec = new StringContent("model = 'a-sir'\n[data\n");

        var refusal = await live.Http.PostAsync("/dashboard/needs?name=slip.toml", spec, Token).JsonAsync(400);

        Assert.Equal(("slip.toml", 2), ((string?)refusal["file"], (int)refusal["line"]!));
    }

    [Fact]
    public void A_misspelt_built_in_model_gets_a_hint() =>
        Assert.Contains("Did you mean 'sir-unrecorded'", Assert.Single(NeedsOf("model = 'sir-unrecordd'").Files).Hint);

    private static string ExampleFile(string name) => File.ReadAllText(Repository.Path("examples", name));

    private static SpecNeeds NeedsOf(string spec) => SpecNeeds.Of(TextFile.Decode("study.toml", Encoding.UTF8.GetBytes(spec)));
}
