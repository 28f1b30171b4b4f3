using SweepCluster.Engine.Jobs;

namespace SweepCluster.Inputs.Tests.Specs;

/// <summary>The keys of the binomial loss with a chance, and of the rounded normal loss.</summary>
public sealed class ChanceSpecTests : IDisposable
{
    private const string Head = """
        model = "model.toml"
        data = { file = "data.csv", time_column = "day", count_column = "y", counts = "current" }

        """;

    private readonly SpecFolder folder = new();

    public ChanceSpecTests()
    {
        folder.Write("data.csv", "day,y,half,of\n1,5,2.5,9\n2,9,1,9\n");
        folder.Write("model.toml", "outputs.y = \"10 * t\"");
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_chance_that_the_model_lacks_becomes_a_parameter_and_a_series_may_replace_it()
    {
        var job = folder.Load(Head + """
            fit = { loss = "binomial", chance = "seen" }
            grid.seen = 0.5
            series = [{ output = "y" }, { output = "y", trials_column = "of" }, { output = "y", loss = "rounded-normal", sd = 0 }]
            """);

        Assert.Equal(["seen", null, null], job.Series.Select(series => series.Chance));
        Assert.Equal(LossKind.RoundedNormal, job.Series[2].Loss);
        Assert.Equal(1, job.Model.Parameters.Single().Max);
    }

    [Theory]
    [InlineData("fit = { loss = \"poisson\", chance = 0.5 }", "'chance' means nothing to the Poisson likelihood")]
    [InlineData("fit = { loss = \"binomial\", chance = 1.5 }", "'chance' must be above 0, and 1 at most")]
    [InlineData("fit = { loss = \"binomial\", chance = 0.5, trials_column = \"of\" }", "Keep one")]
    [InlineData("fit = { loss = \"binomial\", chance = \"1 / predicted\" }", "predicted")]
    [InlineData("fit = { loss = \"binomial\" }", "chance = ")]
    [InlineData("fit = { loss = \"rounded-normal\" }", "needs a standard deviation")]
    [InlineData("series = [{ output = \"y\", count_column = \"half\", loss = \"rounded-normal\", sd = 1 }]", "is 2.5, and")]
    [InlineData("series = [{ output = \"y\", count_column = \"half\", loss = \"binomial\", chance = 1 }]", "is 2.5, and")]
    public void A_mistake_is_named(string keys, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => folder.Load(Head + keys)).Message, StringComparison.Ordinal);
}
