using System.Text.RegularExpressions;
using SweepCluster.Inputs.Examples;
using SweepCluster.Inputs.Models;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Docs;

/// <summary>
/// Loads the docs' snippets. A block whose fence names a file is saved as that file, beside the examples. A TOML block with
/// no name is added to the page's last named TOML file.
/// </summary>
public sealed partial class SnippetTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("spec.md")]
    [InlineData("model-language.md")]
    [InlineData("own-model.md")]
    [InlineData("age-groups.md")]
    [InlineData("rt.md")]
    [InlineData("forecasts.md")]
    public void Every_spec_and_model_on_a_page_loads(string page) => Assert.NotEmpty(Load(page));

    [Fact]
    public void The_tutorial_gives_the_fit_that_it_prints()
    {
        var best = Serial.Run(SpecFile.Load(Load("own-model.md")[^1]).Job).Regions[0].Best;

        var text = File.ReadAllText(Repository.Path("docs", "own-model.md"));
        Assert.Contains($"{best.Loss:0.00}", text, StringComparison.Ordinal);
        Assert.All(
            best.Parameters.Where(value => value.Parameter is "beta" or "gamma"),
            value => Assert.Contains($"`{value.Parameter}` {value.Value}", text, StringComparison.Ordinal));
    }

    [Fact]
    public void The_page_on_age_groups_gives_the_estimate_that_it_prints()
    {
        var job = SpecFile.Load(Load("age-groups.md")[1]).Job;
        var estimate = Serial.Run(job with { Optimiser = new() { Starts = 2 } }).Regions[0].Estimate!;

        var rows = File.ReadAllLines(Repository.Path("docs", "age-groups.md")).Select(line => line.Split('|')).ToList();
        Assert.All(job.Estimate, parameter => Assert.Equal(
            $"{estimate.Parameters.Single(value => value.Parameter == parameter.Parameter).Value:G4}",
            $"{double.Parse(rows.Single(row => row.Contains($" `{parameter.Parameter}` "))[3], provider: null):G4}"));
    }

    [Fact]
    public void The_page_on_models_names_every_model_and_example()
    {
        var text = File.ReadAllText(Repository.Path("docs", "models.md"));

        Assert.All(
            BuiltInModels.Names.Concat(Example.All.Select(example => example.Name)),
            name => Assert.Contains($"`{name}`", text, StringComparison.Ordinal));
    }

    [GeneratedRegex(@"^```(?<language>toml|csv)( (?<file>\S+))?\n(?<text>.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    private List<string> Load(string page)
    {
        foreach (var example in Example.All)
        {
            example.WriteTo(folder.Root);
        }

        var (loaded, whole) = (new List<string>(), "");
        foreach (var block in Block().Matches(File.ReadAllText(Repository.Path("docs", page))).Select(match => match.Groups))
        {
            var (isNamed, text) = (block["file"].Success, block["text"].Value);
            var path = isNamed ? folder.Write(block["file"].Value, text) : folder.Write("added.toml", $"{whole}\n{text}");
            if (block["language"].Value != "toml")
            {
                continue;
            }

            whole = isNamed ? text : whole;
            loaded.Add(path);
            if (!whole.Contains("model = ", StringComparison.Ordinal))
            {
                ModelFile.Parse(path, File.ReadAllText(path));
            }
            else
            {
                SpecFile.Load(path);
            }
        }

        return loaded;
    }
}
