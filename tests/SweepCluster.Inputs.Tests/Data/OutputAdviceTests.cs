using SweepCluster.Inputs.Tests.Specs;

namespace SweepCluster.Inputs.Tests.Data;

public sealed class OutputAdviceTests : IDisposable
{
    private const string Model = """
        name = "sir"
        time = "continuous"

        [parameters]
        beta = { default = 0.5 }

        [let]
        infections = "beta * S * I / 1000"

        [states]
        S = { initial = "999", change = "-infections" }
        I = { initial = "1", change = "infections - 2e-1 * I" }
        R = { initial = "0", change = "(1 - 0.1) * 2e-1 * I" }

        [outputs]
        cases = { initial = "1", value = "infections" }
        ever = { value = "1000 - S" }
        also_ever = { value = "I + R" }
        onsets = { value = "0.2 * I" }
        """;

    private readonly SpecFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("I", "new", "'I' is how many there are at a time, which can fall")]
    [InlineData("I", "cumulative", "'I' is how many there are at a time, which can fall")]
    [InlineData("onsets", "cumulative", "can fall")]
    [InlineData("cases", "cumulative", "Remove compare")]
    [InlineData("R", "new", "Add compare")]
    [InlineData("cases", "new", null)]
    [InlineData("onsets", "new", null)]
    [InlineData("R", "cumulative", null)]
    [InlineData("ever", "cumulative", null)]
    [InlineData("also_ever", "cumulative", null)]
    public void An_output_that_does_not_suit_running_totals_is_flagged(string output, string compare, string? warning)
    {
        folder.Write("model.toml", Model);
        folder.Write("totals.csv", "date,total cases\n2020-03-01,0\n2020-03-02,2\n2020-03-03,5\n2020-03-04,9\n");

        var job = folder.Load(
            $"model = 'model.toml'\n[data]\nfile = 'totals.csv'\ncompare = '{compare}'\n" +
            $"[fit]\noutput = '{output}'\n[grid]\nbeta = [1, 2]\n");

        Assert.Equal(warning is null ? 0 : 1, job.Regions[0].Warnings.Count);
        Assert.All(job.Regions[0].Warnings, text => Assert.Contains(warning!, text));
    }
}
