using SweepCluster.Cli.Tests.Runs;

namespace SweepCluster.Cli.Tests.Counterfactuals;

public sealed class BacktestDifferenceTests
{
    [Fact]
    public async Task The_terminal_has_the_difference_at_the_latest_origin()
    {
        using var trial = new Trial("spec", folder =>
        {
            folder.Write("data.csv", "day,deaths\n" + string.Concat(Enumerable.Range(1, 12).Select(day => $"{day},10\n")));
            folder.Write("model.toml", """
                time = "discrete"
                parameters.risk = 10
                states.D = { initial = 0, change = "risk" }
                outputs.deaths = { initial = 0, value = "risk" }
                """);
            folder.Write("spec.toml", """
                model = "model.toml"
                data = { file = "data.csv", time_column = "day", count_column = "deaths", counts = "new" }
                fit.loss = "poisson"
                estimate.risk = { from = 1, to = 100 }
                forecast = { horizon = 2, origins = [8, 10] }
                scenario = [{ name = "half", risk = "risk / 2", against = "fit" }]
                """);
        });

        Assert.Contains("At the latest origin: “half” has 50 deaths averted", (await trial.RunAsync()).Error);
    }
}
