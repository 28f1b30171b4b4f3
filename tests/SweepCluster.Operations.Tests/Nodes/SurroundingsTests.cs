namespace SweepCluster.Operations.Tests.Nodes;

/// <summary>The tool under the limits and settings that batch systems and other people's shells impose.</summary>
public sealed class SurroundingsTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Theory]
    [InlineData("2")]
    [InlineData("128")]
    public async Task A_run_fits_a_limit_on_address_space(string threads)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This test sets Linux's limit on address space.");
        var how = new SweepStart { Through = ["sh", "-c", "ulimit -v 4000000 && exec \"$@\"", "sh"] };

        var run = await SweepProcess.RunAsync(
            how, "run", Specs.Write(folder, r0Step: 0.5m), "--out", folder.Path("out"), "--threads", threads);

        Assert.Contains("United Kingdom", run.Expect(0).Output);
    }

    [Fact]
    public async Task Redirected_output_is_UTF_8_whatever_the_encoding_of_the_console()
    {
        // This is how Linux asks for what Windows does by default.
        var how = new SweepStart { Environment = { ["LC_ALL"] = "en_US.ISO-8859-1" } };
        var file = folder.Write(
            "cases.csv", "date,region,cases\n2020-03-01,Łódź,1\n2020-03-02,Łódź,2\n2020-03-01,東京,3\n2020-03-02,東京,4\n");

        var data = await SweepProcess.RunAsync(how, "data", file);
        var missing = await SweepProcess.RunAsync(how, "data", folder.Path("東京.csv"));

        Assert.Contains("Łódź", data.Expect(0).Output);
        Assert.Contains("東京.csv", missing.Expect(2).Error);
    }

    public void Dispose() => folder.Dispose();
}
