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
}
