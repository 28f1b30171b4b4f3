using SweepCluster.Inputs.Specs;
using SweepCluster.Reports;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Traps;

public sealed class ScenarioValueTests
{
    [Theory]
    [InlineData("rate = 0.2", "rate = 0.3", "scenario,peak,peak_time,final_size,r0,rate|a,,,,,0.2|b,,,,,0.3")]
    [InlineData("", "peak = 20", "scenario,peak,peak_time,final_size,r0,peak_|a,,,,,30|b,,,,,20")]
    [InlineData(
        "rate = 0.2", "rate = [1, 2]", "scenario,rate,peak,peak_time,final_size,r0|a,0.2,,,,|b (rate = 1),1,,,,|b (rate = 2),2,,,,")]
    public void What_any_scenario_sets_is_in_every_row_of_the_summaries(string inA, string inB, string rows)
    {
        using var folder = new TempFolder();
        folder.Write("model.toml", """
            time = "discrete"
            parameters = { rate = 0.1, peak = 30 }
            states.I = { initial = 10, change = "if(t <= peak, rate, -0.1) * I" }
            """);
        var spec = folder.Write("spec.toml", $"""
            model = "model.toml"
            simulate.until = 50
            [[scenario]]
            name = "a"
            {inA}
            [[scenario]]
            name = "b"
            {inB}
            """);

        ResultFiles.Write(SpecFile.Load(spec).Sweep.Run(), folder.Path("out"));

        Assert.Equal(rows.Split('|'), File.ReadAllLines(folder.Path("out", "summaries.csv")));
    }
}
