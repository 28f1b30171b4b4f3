using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Traps;

public sealed class SpecAdviceTests : IDisposable
{
    private const string Steps = "Steps: adaptive, with a tolerance of 1e-7, because the spec has 'optimiser' on line 4.";

    private readonly TempFolder folder = new();

    public SpecAdviceTests()
    {
        folder.Write("data.csv", "date,ill\n2020-03-01,10\n2020-03-02,12\n2020-03-03,15\n2020-03-04,18\n");
        folder.Write("model.toml", """
            time = "continuous"
            parameters = { rate = {}, lockdown = 30 }
            states.I = { initial = 10, change = "if(t <= lockdown, rate, -0.1) * I" }
            """);
        folder.Write("spec.toml", """
            model = "model.toml"
            data = { file = "data.csv", count_column = "ill", counts = "current" }
            grid.rate = [0.1, 0.2]
            optimiser.seed = 1
            scenario = [{ name = "earlier", from = 2020-03-31, until = 2020-04-30, lockdown = "lockdown - 7" }]
            """);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_terminal_names_the_key_that_chose_the_steps_and_a_change_that_comes_too_late()
    {
        var check = await WarmSweep.RunInAsync(folder.Root, "check", "spec.toml");
        var run = await WarmSweep.RunInAsync(folder.Root, "run", "spec.toml");

        Assert.Contains(Steps, check.Output, StringComparison.Ordinal);
        Assert.Contains(Steps, run.Error, StringComparison.Ordinal);
        Assert.Matches("warning: .*'earlier', the change of lockdown has no effect: it matters on 2020-03-24", run.Error);
    }
}
