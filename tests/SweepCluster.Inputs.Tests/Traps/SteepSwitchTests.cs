using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Tests.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Traps;

/// <summary>The data are the model's own, with no noise, so the fit must find the values that made them.</summary>
public sealed class SteepSwitchTests : IDisposable
{
    private const string Data = """
        model = "model.toml"
        data = { file = "data.csv", time_column = "day", count_column = "y", counts = "current" }
        optimiser = { starts = 8, intervals = false }

        """;

    private readonly SpecFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("1 / (1 + exp(-8 * (t - middle)))")]
    [InlineData("1 / (1 + (middle / t)^840)")]
    [InlineData("exp(-log(1 + exp(-8 * (t - middle))))")]
    public void A_switch_that_overflows_far_from_its_middle_is_fitted(string share)
    {
        folder.Write("model.toml", $$"""
            time = "discrete"
            parameters = { beta = { min = 0 }, drop = { min = 0, max = 1 }, middle = {} }
            let.infections = "beta * (1 - drop * {{share}}) * S * I / 1e6"
            states.S = { initial = "1e6 - 20", change = "-infections" }
            states.I = { initial = 20, change = "infections - 0.2 * I" }
            """);
        var truth = folder.Load("model = \"model.toml\"\ngrid = { beta = 0.3, drop = 0.6, middle = 105 }\nsimulate.until = 220");
        WriteData(Serial.Run(truth).Simulation!.Runs[0].Trajectory!.Single(column => column.Name == "I").Values);

        var fit = Serial.Run(folder.Load(Data + """
            fit.output = "I"
            estimate = { beta = { from = 0.2, to = 0.5 }, drop = { from = 0.1, to = 0.9 }, middle = { from = 90, to = 130 } }
            """)).Regions[0];

        Assert.Equal(0.6, Estimated(fit, "drop"), 1e-4);
        Assert.Equal(105, Estimated(fit, "middle"), 1e-2);
    }

    [Fact]
    public void A_lockdown_that_begins_when_a_state_passes_a_threshold_is_fitted_from_most_starts()
    {
        folder.Write("model.toml", """
            time = "continuous"
            parameters = { beta = {}, drop = {} }
            let.infections = "beta * if(R > 2000, 1 - drop, 1) * I"
            states = { I = { initial = 20, change = "infections - 0.2 * I" }, R = { initial = 0, change = "0.2 * I" } }
            """);

        // I grows at the rate 0.3 until R, which is 2/3 of its growth, reaches 2,000. From then on it falls at the rate 0.05.
        var peak = Math.Log(3020.0 / 20) / 0.3;
        WriteData(Enumerable.Range(0, 40).Select(day => day < peak ? 20 * Math.Exp(0.3 * day) : 3020 * Math.Exp(-0.05 * (day - peak))));

        var fit = Serial.Run(folder.Load(Data + """
            fit = { output = "I", loss = "log-normal", sd = 0.01 }
            estimate = { beta = { from = 0.35, to = 1 }, drop = { from = 0, to = 1 } }
            """)).Regions[0];

        Assert.Equal(0.7, Estimated(fit, "drop"), 1e-4);
        Assert.InRange(fit.Estimate!.Starts.ReachedBest, 7, 8);
    }

    [Fact]
    public void A_start_at_which_a_root_has_an_infinite_slope_is_left()
    {
        folder.Write("model.toml", "parameters.area = { min = 0 }\noutputs.y = \"t * sqrt(area)\"");
        WriteData([0, 0.1, 0.2, 0.3]);

        var fit = Serial.Run(folder.Load(
            SpecFolder.Edit(Data, "starts = 8", "starts = 1") + "estimate.area = { from = 0, to = 4, start = 0 }")).Regions[0];

        Assert.Equal(0.01, Estimated(fit, "area"), 1e-5);
    }

    private static double Estimated(RegionResult fit, string name) => fit.Estimate!.Parameters.Single(one => one.Parameter == name).Value;

    private void WriteData(IEnumerable<double> values) =>
        folder.Write("data.csv", "day,y\n" + string.Concat(values.Select((value, day) => $"{day},{value:R}\n")));
}
