using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Authoring;

public sealed class DataCommandTests : IDisposable
{
    private const string Table = "day;zone;age;n\n13.03.2020;=1+1;all;1.200\n13.03.2020;=1+1;old;7\n15.03.2020;=1+1;all;1.500\n";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_series_goes_to_standard_output_and_how_it_was_read_to_standard_error_in_any_locale()
    {
        var german = new SweepStart { Environment = { ["LC_ALL"] = "de_DE.UTF-8", ["TZ"] = "Pacific/Kiritimati" } };

        var exit = await SweepProcess.RunAsync(
            german, "data", folder.Write("t.csv", Table), "--region-column", "zone", "--where", "age=all", "--counts", "cumulative");

        Assert.Equal("region,date,cases\n'=1+1,2020-03-13,1200\n'=1+1,2020-03-14,\n'=1+1,2020-03-15,300\n", exit.Expect(0).Output);
        Assert.All(["counts in 'n'", "day/month/year", "read as 1200", "300 for 2020-03-14 to 2020-03-15"], note =>
            Assert.Contains(note, exit.Error));
    }

    [Theory]
    [InlineData("t.csv:3: The file has two counts for 2020-03-13", "--counts", "daily")]
    [InlineData("--counts is wrong. It cannot be 'dayly'. Did you mean 'daily'?", "--counts", "dayly")]
    [InlineData("Add --counts cumulative", "--where", "age=all")]
    public async Task What_is_unclear_gets_a_message_and_no_series(string message, params string[] options)
    {
        var exit = await WarmSweep.RunAsync(["data", folder.Write("t.csv", Table), .. options]);

        Assert.Equal("", exit.Expect(2).Output);
        Assert.Contains(message, exit.Error);
    }
}
