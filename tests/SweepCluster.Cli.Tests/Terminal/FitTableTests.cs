using SweepCluster.Cli.Summaries;
using SweepCluster.Reports;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Terminal;

public sealed class FitTableTests
{
    [Fact]
    public void In_a_narrow_terminal_each_parameter_has_a_row_with_its_name_apart_from_its_value()
    {
        var result = Serial.Run(Samples.Job(regions: 1));

        var text = FakeScreen.Capture(50, new FitTable(result.ToReport()).Draw);

        Assert.Matches(@"\n  recorded  [?\d. ]+ to [\d.]+ *\n", text);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(30)]
    public void A_fit_with_no_intervals_still_shows_each_estimate(int width)
    {
        var result = Serial.Run(Samples.Job(regions: 1) with
        {
            Grid = [Samples.Axis("r0", 2, 3, 5), new("recorded", [0.5])],
            Estimate = [new("drop", 0, 0.5)],
            Optimiser = new() { Intervals = false, Starts = 2 },
        });

        var text = FakeScreen.Capture(width, new FitTable(result.ToReport()).Draw);

        Assert.Matches(@"(?s)r0.* 2\.[45]\d* .* 0\.[23]\d*", text);
        Assert.DoesNotMatch(" to |fixed|interval", text);
    }
}
