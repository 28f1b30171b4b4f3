using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Api;

public sealed class ManualExampleTests
{
    [Fact]
    public void The_manuals_example_finds_the_rate_of_growth()
    {
        var model = new ModelDefinition
        {
            Name = "growth",
            Parameters = [new("rate")],
            States = [new("cases", Initial: "10", Change: "rate * cases")],
        };
        var town = new Region
        {
            Name = "Town",
            Start = new DateOnly(2020, 3, 1),
            Observations = [new(0, 10), new(1, 13), new(2, 14), new(3, 17), new(4, 21)],
        };
        var job = new Job { Model = model, Grid = [new("rate", [0, 0.1, 0.2, 0.3, 0.4])], Regions = [town] };
        var result = Sweep.Create(job).Run();
        var best = result.Regions[0].Best.Parameters[0];

        Assert.Equal(new AxisValue("rate", 0.2), best);
    }

    [Fact]
    public void The_manual_shows_the_code_that_is_tested()
    {
        var manual = File.ReadAllLines(Repository.Path("docs", "design.md"));
        var shown = manual.SkipWhile(line => line != "```csharp").Skip(1).TakeWhile(line => line != "```").ToList();
        var tested = File.ReadAllText(Repository.Path("tests", "SweepCluster.Engine.Tests", "Api", $"{nameof(ManualExampleTests)}.cs"));

        Assert.NotEmpty(shown);
        Assert.Contains(string.Join('\n', shown.Select(line => $"        {line}")), tested.ReplaceLineEndings("\n"));
    }
}
