using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Examples;
using SweepCluster.Inputs.Models;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Examples;

public sealed class ExampleTests : IDisposable
{
    private readonly TempFolder folder = new();

    public static TheoryData<string> Names => [.. Example.All.Select(example => example.Name)];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void An_example_is_written_with_just_the_files_that_it_reads(string name)
    {
        var example = Example.Find(name)!;

        var written = example.WriteTo(folder.Path("new", "folder"));

        var spec = SpecFile.Load(written[0]);
        Assert.Equal(written.Order(), spec.Files.Select(file => Path.GetFullPath(file.Path)).Order());
        Assert.Equal(example.Command == "simulate", spec.Job.Simulation is not null);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void An_example_runs_with_nothing_skipped_and_no_numerical_trouble(string name)
    {
        if (name is "rt" or "flu-forecast")
        {
            Repository.RequireLongTests();
        }

        var result = ExampleFolder.Result(name);

        Assert.Empty(result.Skipped);
        Assert.NotEqual(0, result.Simulation?.Runs.Count ?? result.Regions.Count);
        Assert.DoesNotContain(
            result.Simulation?.Warnings ?? result.Regions.SelectMany(region => region.Warnings),
            warning => warning.Kind is WarningKind.IntegrationStep or WarningKind.Mixing or WarningKind.Divergence);
    }

    [Fact]
    public void The_flu_example_beats_the_flat_baseline_and_its_intervals_hold()
    {
        Repository.RequireLongTests();

        var mean = MeanScore.Of(ExampleFolder.Result("flu-forecast").Forecast!.Scores);

        Assert.Equal(4 * 13 * 4, mean.Count);
        Assert.InRange(mean.RelativeLog, 0.4, 0.75);
        Assert.InRange(mean.Score.Coverage95!.Value, 0.85, 1);
    }

    [Fact]
    public void Every_example_and_model_in_the_repository_is_offered()
    {
        var (examples, models) = (Repository.Path("examples"), Repository.Path("src", "SweepCluster.Inputs", "Models", "BuiltIn"));

        Assert.Equal(Names(examples), Example.All.Select(example => example.Name).Order());
        Assert.Equal(Names(models), BuiltInModels.Names.Order());

        static IEnumerable<string?> Names(string path) =>
            Directory.GetFiles(path, "*.toml").Select(Path.GetFileNameWithoutExtension).Order();
    }

    [Fact]
    public void All_examples_fit_in_one_folder_and_writing_again_changes_nothing()
    {
        Assert.All(Example.All, example => Assert.NotEmpty(example.WriteTo(folder.Root)));
        Assert.All(Example.All, example => Assert.Empty(example.WriteTo(folder.Root)));
    }

    [Theory]
    [InlineData("data/ecdc-cases.csv")]
    [InlineData("data")]
    [InlineData("paper.toml")]
    public void A_users_file_in_the_way_is_kept_and_nothing_is_written(string name)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(folder.Path(name))!);
        var mine = Path.GetFullPath(folder.Write(name, "mine"));

        var error = Assert.Throws<InputException>(() => Example.Find("paper")!.WriteTo(folder.Root));

        Assert.Equal((mine, "mine"), (error.Place.File, File.ReadAllText(mine)));
        Assert.Equal([mine], Directory.GetFiles(folder.Root, "*", SearchOption.AllDirectories));
    }
}
