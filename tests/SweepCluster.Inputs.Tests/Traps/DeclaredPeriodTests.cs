using SweepCluster.Inputs.Tests.Specs;

namespace SweepCluster.Inputs.Tests.Traps;

public sealed class DeclaredPeriodTests : IDisposable
{
    private const string Weekly = "2020-03-07,5|2020-03-14,9|2020-03-22,4|2020-03-28,7";

    private readonly SpecFolder folder = new();

    public DeclaredPeriodTests() =>
        folder.Write("model.toml", "parameters.size = 5\noutputs.cases = { value = \"size\", initial = \"size\" }");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("counts = \"week-ending\"", Weekly)]
    [InlineData("counts = \"week-starting\"", Weekly)]
    [InlineData("counts = \"new\"", Weekly)]
    [InlineData("counts = \"monthly\"", "2020-01-31,5|2020-02-29,9|2020-03-31,4")]
    [InlineData("weeks = \"iso\"", "2020-W07,5|2020-W08,9|2020-W09,4")]
    [InlineData("weeks = \"iso\", counts = \"cumulative\"", "2020-W07,0|2020-W08,9|2020-W09,14")]
    public void Counts_of_the_periods_that_the_spec_declares_get_no_warning(string keys, string rows) => Assert.Empty(Warnings(keys, rows));

    [Fact]
    public void A_weekly_count_that_takes_in_a_missing_week_is_still_warned_about() => Assert.StartsWith(
        "1 count covers several days",
        Assert.Single(Warnings("counts = \"week-ending\", missing = \"in-next\"", Weekly + "|2020-04-11,6")));

    private IReadOnlyList<string> Warnings(string keys, string rows)
    {
        folder.Write("data.csv", $"date,new cases\n{rows.Replace('|', '\n')}\n");
        return folder.Load($"model = \"model.toml\"\ndata = {{ file = \"data.csv\", {keys} }}").Regions[0].Warnings;
    }
}
