using SweepCluster.Inputs.Tests.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Traps;

/// <summary>A region in which nothing has a finite loss is told which row is in the way, and why.</summary>
public sealed class NoFitTests : IDisposable
{
    private const string Numbered = """
        model = "model.toml"
        data = { file = "data.csv", time_column = "day", count_column = "y", counts = "current" }

        """;

    private const string Range = "estimate.r = { from = 0.1, to = 2 }\noptimiser.starts = 2\n";

    private readonly SpecFolder folder = new();

    public NoFitTests() => folder.Write("data.csv", "day,y\n0,3\n1,5\n2,9\n3,11\n");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("r * t", "loss = \"poisson\"", "y at time 0 is 3 in the data, but the model gives 0, and under the Poisson")]
    [InlineData("r * (3 - t)", "loss = \"log-normal\", sd = 1", "y at time 3 is 11 in the data, but the model gives 0, and under")]
    [InlineData("r * (1.5 - t)", "loss = \"poisson\"", "y at time 2 is 9 in the data, but the model gives -")]
    [InlineData("r * sqrt(2 - t)", "loss = \"rms\"", "y at time 3 is 11 in the data, but the model's value is undefined")]
    [InlineData("r / (t - 1)^2", "loss = \"rms\"", "y at time 1 is 5 in the data, but the model's value overflows")]
    [InlineData("r * t", "loss = \"normal\", sd = \"0.1 * predicted\"", "y at time 0 is 3 in the data, but its sd is 0")]
    [InlineData("if(t < 3, r - t / 2, 0)", "loss = \"poisson\"", "y at time 3 is 11 in the data, but the model gives 0,")]
    public void The_row_that_no_point_gets_past_is_named(string output, string fit, string reason)
    {
        folder.Write("model.toml", $"parameters.r = {{}}\noutputs.y = \"{output}\"");

        foreach (var free in (string[])[Range, "grid.r = [0.2, 0.7, 2]\n"])
        {
            var result = Serial.Run(folder.Load($"{Numbered}{free}fit = {{ {fit} }}"));

            Assert.Empty(result.Regions);
            Assert.Contains(reason, result.Skipped.Single().Reason, StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Among_several_regions_the_one_at_fault_is_named_with_its_date(bool isShared)
    {
        folder.Write("model.toml", "parameters = { r = {}, last = {} }\noutputs.y = \"if(t > last, 0, r)\"");

        var result = Serial.Run(folder.Load($$"""
            model = "model.toml"
            data.file = "cases.csv"
            fit.loss = "poisson"
            region = [{ name = "North", last = 100 }, { name = "South", last = 4 }]
            estimate.r = { from = 1, to = 20, shared = {{(isShared ? "true" : "false")}} }
            optimiser = { starts = 2, intervals = false }
            """));

        Assert.Equal(isShared ? [] : ["North"], result.Regions.Select(fit => fit.Region.Name));
        Assert.Contains("y on 2020-03-08 (day 5) is 7 in the data", result.Skipped[^1].Reason, StringComparison.Ordinal);
        Assert.All(result.Skipped.SkipLast(1), other => Assert.StartsWith("It shares parameters", other.Reason, StringComparison.Ordinal));
    }
}
