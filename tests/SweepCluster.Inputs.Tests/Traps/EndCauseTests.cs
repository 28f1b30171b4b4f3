using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Tests.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Traps;

public sealed class EndCauseTests : IDisposable
{
    private readonly SpecFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Two_factors_of_one_product_are_named_among_parameters_that_the_data_narrow()
    {
        var rows = Enumerable.Range(0, 40).Select(day => $"{day},{Math.Round(Truth(day) * (1 + 0.05 * Math.Sin(day * day)))}\n");
        folder.Write("data.csv", "day,cases\n" + string.Concat(rows));
        folder.Write("model.toml", """
            time = "discrete"
            parameters = { reported = {}, tested = {}, rise = {}, bend = {}, base = {} }
            states.I = { initial = 100, change = 0 }
            outputs.cases = "reported * tested * I * exp(rise * t - bend * t^2) + base"
            """);

        var findings = Serial.Run(folder.Load("""
            model = "model.toml"
            data = { file = "data.csv", time_column = "day", counts = "current" }
            fit.loss = "poisson"
            [estimate]
            reported = { from = 0.05, to = 1 }
            tested = { from = 0.1, to = 0.9 }
            rise = { from = 0, to = 0.6 }
            bend = { from = 0, to = 0.02 }
            base = { from = 0, to = 200 }
            """)).Regions[0].Findings;

        Assert.Equal(["tested", "reported", "", "", ""], findings.Select(finding => string.Concat(finding.Partners)));
        Assert.Equal(new(EndCause.Range, "tested"), findings[0].LowEnd);
    }

    [Fact]
    public void An_end_that_the_bound_of_a_derived_parameter_sets_is_not_put_down_to_the_data()
    {
        // The rate falls from 0.3 to 0 on day 15, and the model allows it no lower.
        static double Cases(int day) => 20 * Math.Pow(1.1, Math.Min(day, 15)) * Math.Pow(0.8, Math.Max(0, day - 15));
        var rows = Enumerable.Range(0, 30).Select(day => $"{day},{Math.Round(Cases(day) * (1 + 0.1 * Math.Sin(day * day)))}\n");
        folder.Write("data.csv", "day,cases\n" + string.Concat(rows));
        folder.Write("model.toml", """
            time = "discrete"
            parameters = { before = {}, drop = {}, after = { default = "before - drop", min = 0 } }
            states.I = { initial = 20, change = "(if(t <= 15, before, after) - 0.2) * I" }
            """);

        var drop = Serial.Run(folder.Load("""
            model = "model.toml"
            data = { file = "data.csv", time_column = "day", counts = "current" }
            fit.loss = "poisson"
            estimate = { before = { from = 0, to = 1 }, drop = { from = 0, to = 1 } }
            """)).Regions[0].Findings[1];

        Assert.Equal((IntervalEnd.Data, new(EndCause.Bound, "after")), (drop.LowEnd, drop.HighEnd));
    }

    private static double Truth(int day) => 20 * Math.Exp(0.3 * day - 0.006 * day * day) + 50;
}
