using System.Text;
using SweepCluster.Inputs.Examples;
using SweepCluster.Inputs.Text;
using SweepCluster.Web.Uploads;

namespace SweepCluster.Web.Tests.Files;

/// <summary>The list of files that the dialog asks for.</summary>
public sealed class NeedsTests
{
    [Fact]
    public void Each_example_needs_the_files_that_come_with_it() => Assert.All(Example.All, example => Assert.Equal(
        example.Needs.Order(),
        NeedsOf(File.ReadAllText(Repository.Path("examples", example.Spec))).Files.Select(need => need.SendAs).Order()));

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
    [InlineData("../a/t", "a/t")]
    [InlineData("/home/ada/study.toml", @"C:\data\study.toml")]
    public void Under_the_names_that_it_gives_each_path_finds_its_own_file(string model, string data)
    {
        var needs = NeedsOf($"model = '{model}'\ndata.file = '{data}'");
        var stored = new Dictionary<string, string> { { needs.SendAs, "Spec" } };
        needs.Files.ToList().ForEach(need => stored.Add(need.SendAs, need.Role));
        var sent = new SentFiles(needs.SendAs, stored);

        Assert.Equal(["Model", "Data"], new[] { model, data }.Select(path => sent.TryFind(path, out var found, out var fault) ? found : fault));
        Assert.All(stored.Keys, name => Assert.DoesNotMatch(@"^/|^.:|\.\.", name));
    }

    [Fact]
    public void A_spec_is_not_taken_for_its_own_model_of_the_same_name()
    {
        var sent = new SentFiles("ebola.toml", new Dictionary<string, string> { ["ebola.toml"] = "spec" });

        Assert.False(sent.TryFind("models/ebola.toml", out _, out var fault));
        Assert.Contains("was not sent", fault);
    }

    [Fact]
    public void A_misspelt_built_in_model_gets_a_hint() =>
        Assert.Contains("Did you mean 'sir-unrecorded'", Assert.Single(NeedsOf("model = 'sir-unrecordd'").Files).Hint);

    private static SpecNeeds NeedsOf(string spec) => SpecNeeds.Of(TextFile.Decode("study.toml", Encoding.UTF8.GetBytes(spec)));
}
