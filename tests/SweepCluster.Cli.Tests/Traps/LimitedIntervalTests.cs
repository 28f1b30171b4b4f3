using SweepCluster.Cli.Summaries;
using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Specs;
using SweepCluster.Reports;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Traps;

/// <summary>The data are said to narrow a parameter only where they set both ends of its interval.</summary>
public sealed class LimitedIntervalTests : IDisposable
{
    private const string Spec = """
        model = "model.toml"
        data = { file = "data.csv", time_column = "time", count_column = "y", counts = "current" }
        fit.loss = "poisson"
        optimiser.starts = 4

        """;

    private const string WideA = "estimate.a = { from = 0.1, to = 1000, log = true }\n";
    private const string Sampled = "posterior = { samples = 4000, chains = 4, burn_in = 1000, thin = 5 }\n";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("a * b", "estimate.b = { from = 0.5, to = 2 }", "the range of b")]
    [InlineData("a + 20 * b", "estimate.b = { from = 0.5, to = 2 }", "the range of b")]
    [InlineData("a * b", "grid.b = [0.5, 1, 2]", "the range of b")]
    [InlineData("a * b", Sampled + "estimate.b = { from = 0.5, to = 2 }", "the priors")]
    public void A_parameter_that_only_another_one_s_limits_bound_is_not_said_to_be_narrowed(string output, string b, string cause)
    {
        var said = Summary.Findings(Fit("a = {}, b = {}", output, WideA + b));

        Assert.DoesNotContain(said, sentence => sentence.Contains("narrow", StringComparison.Ordinal));
        Assert.Contains($"For a, both ends are set by {cause}.", said);
        Assert.Contains(said, sentence => sentence.Contains("matter only together", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("")]
    [InlineData(Sampled)]
    public void The_limits_of_a_parameter_that_hardly_matters_are_not_blamed(string posterior)
    {
        var said = Summary.Findings(Fit("a = {}, b = {}", "a + b / 100", posterior + WideA + "estimate.b = { from = 0.5, to = 2 }"));

        Assert.Equal(["The data leave b open.", "The data narrow a."], said[..2]);
        Assert.DoesNotContain(said, sentence => sentence.Contains("set by", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("")]
    [InlineData(Sampled)]
    public void An_end_at_which_a_derived_parameter_meets_its_bound_is_put_down_to_that_bound(string posterior)
    {
        var result = Fit("a = {}, left = { default = \"71 - a\", min = 0 }", "a", posterior + WideA);

        Assert.Contains("For a, the upper end is set by the model's bound on left.", Summary.Findings(result));
        ResultFiles.Write(result, folder.Path("out"));
        using var json = System.Text.Json.JsonDocument.Parse(File.ReadAllText(folder.Path("out", "result.json")));
        var finding = json.RootElement.GetProperty("regions")[0].GetProperty("findings")[0];
        string? Field(string end, string key) => finding.GetProperty(end).GetProperty(key).GetString();
        Assert.Equal(("data", "bound", "left"), (Field("low_end", "set_by"), Field("high_end", "set_by"), Field("high_end", "of")));
        var rows = File.ReadLines(folder.Path("out", "intervals.csv")).Skip(1).Select(line => line.Split(',')[4..]);
        Assert.All(rows.Select(cells => Array.ConvertAll(cells, double.Parse)), row => Assert.InRange(row[0], row[1], row[2]));
    }

    [Fact]
    public void An_estimate_against_a_bound_is_the_bound_itself_with_none_of_the_optimiser_s_noise()
    {
        var estimate = Fit("a = {}, left = { default = \"65 - a\", min = 0 }", "a", WideA).Regions[0].Estimate!;

        Assert.Equal(0, estimate.Parameters.Single(value => value.Parameter == "left").Value);
        Assert.All(estimate.Intervals, set => Assert.Equal(0, set.Intervals.Single(interval => interval.Parameter == "left").Low));
    }

    private SweepResult Fit(string parameters, string output, string spec)
    {
        folder.Write("model.toml", $"parameters = {{ {parameters} }}\noutputs.y = \"{output}\"");
        folder.Write("data.csv", "time,y\n70,72\n77,66\n91,75\n98,67\n105,70\n");
        return Serial.Run(SpecFile.Load(folder.Write("spec.toml", Spec + spec)).Job);
    }
}
