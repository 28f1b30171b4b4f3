using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Traps;

public sealed class ZeroMeanTests
{
    [Theory]
    [InlineData("", 1)]
    [InlineData("Village,0,0\nVillage,1,5\nVillage,2,9\n", 0)]
    public async Task A_run_fails_only_if_no_region_could_be_fitted_and_names_the_row_either_way(string moreRows, int code)
    {
        using var folder = new TempFolder();
        folder.Write("data.csv", $"region,day,y\nTown,0,3\nTown,1,5\nTown,2,9\nTown,3,11\n{moreRows}");
        folder.Write("model.toml", """
            time = "continuous"
            parameters.r = {}
            states = { E = { initial = 20, change = "r * I - E / 3" }, I = { initial = 0, change = "E / 3 - I / 4" } }
            outputs.y = "I"
            """);
        folder.Write("spec.toml", """
            model = "model.toml"
            data = { file = "data.csv", time_column = "day", count_column = "y", counts = "current" }
            regions.all = true
            fit.loss = "poisson"
            estimate.r = { from = 0.1, to = 2 }
            optimiser = { starts = 4, intervals = false }
            """);

        var exit = (await WarmSweep.RunInAsync(folder.Root, "run", "spec.toml")).Expect(code);

        Assert.Matches(@"Town was not fitted: .* y at time 0 is 3 in the data, but the model gives 0", exit.Error.ReplaceLineEndings(" "));
        Assert.Contains("at time 0", File.ReadAllText(folder.Path("spec.results", "report.html")), StringComparison.Ordinal);
    }
}
