using SweepCluster.Engine.Results;
using SweepCluster.Inputs;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Counterfactuals;

/// <summary>A scenario with no <c>from</c> must give what the model would give if it had those values in the first place.</summary>
public sealed class FromTheStartTests : IDisposable
{
    private const string Discrete = "time = \"discrete\"\n";
    private const string Continuous = "time = \"continuous\"\n";
    private const string Ill = "outputs.ill = \"I\"";

    private readonly TempFolder folder = new();

    public FromTheStartTests() => folder.Write("data.csv", """
        place,date,day,ill
        A,2020-03-01,0,10
        A,2020-03-21,20,30
        B,2020-03-05,0,10
        B,2020-03-15,10,30
        """);

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Discrete + Ill, "switch = \"switch - 7\"", "switch = 5")]
    [InlineData(Discrete + Ill, "first = \"2 * first\"", "first = 20")]
    [InlineData(Discrete + Ill, "half = 0.1", "half = 0.1")]
    [InlineData(Discrete + "outputs.ill = \"1 + delayed(I, Exponential(lag))\"", "lag = 4", "lag = 4")]
    [InlineData(Continuous + "warm_up = \"lag\"\n" + Ill, "lag = 5\nhalf = 0.1", "lag = 5\nhalf = 0.1")]
    [InlineData(Continuous + "warm_up = 6\noutputs.ill = { value = \"I\", delay = \"lag\" }", "lag = 5", "lag = 5")]
    [InlineData(Continuous + "events.dose = { at = \"lag\", change.I = \"first\" }\n" + Ill, "lag = 0", "lag = 0")]
    public void It_is_the_model_with_the_new_values(string top, string change, string settings)
    {
        var region = Run(top, $"[[scenario]]\nname = \"if\"\n{change}").Regions[0];
        var (projected, expected) = (region.Projections[0].Curves[0], Run(top, $"[grid]\n{settings}").Regions[0].Curves[0]);

        Assert.Equal(expected.Values, projected.Values, (a, b) => Math.Abs(a - b) <= 1e-9 * a);
        Assert.NotEqual(region.Curves[0].Values[^1], projected.Values[^1], 1e-3);
        Assert.Empty(Warnings(region));
    }

    [Fact]
    public void Each_region_counts_a_date_from_its_own_day_0_and_ends_with_its_own_data()
    {
        var projected = Run(Discrete + Ill, "[[scenario]]\nname = \"if\"\nswitch = 2020-03-08").Regions.Select(one => one.Projections[0]);

        Assert.Equal([7, 3], projected.Select(one => one.Changes[0].Value));
        Assert.Equal([new(2020, 3, 21), new(2020, 3, 15)], projected.Select(one => one.Projection.Until));
        Assert.Equal(10 * Math.Pow(1.1, 3) * Math.Pow(0.95, 7), projected.Last().Curves[0].Values[^1], 1e-9);
    }

    [Fact]
    public void Numbered_times_end_with_the_data_too_but_take_no_date()
    {
        const string Numbered = "time_column = \"day\"";
        var region = Run(Discrete + Ill, "[[scenario]]\nname = \"if\"\nswitch = 2\nagainst = \"fit\"", Numbered).Regions[1];
        var error = Assert.Throws<InputException>(() => Run(Discrete + Ill, "[[scenario]]\nname = \"if\"\nswitch = 2020-03-08", Numbered));

        Assert.Equal(10, region.Projections[0].Projection.UntilTime);
        Assert.Equal(10 * (1.21 * Math.Pow(0.95, 8) - Math.Pow(1.1, 10)), region.Differences[0].Outputs[0].Values.Values[^1], 1e-9);
        Assert.Contains("a date has no day 0", error.Message);
    }

    [Theory]
    [InlineData("", "half = -1", "breaks a bound, and so has no curves: rate is -2, but must be at least 0.")]
    [InlineData("", "first = -1", "breaks a bound, and so has no curves: the initial I is -1, but must be at least 0.")]
    [InlineData("[grid]\nrate = 0.1", "half = 0.3", "the change of half has no effect: with these settings nothing depends on it.")]
    [InlineData("[estimate]\nhalf = { prior = \"Uniform(0, 0.1)\" }", "half = \"half - 0.07\"", "runs, which are left out")]
    public void A_change_that_breaks_a_bound_or_does_nothing_is_said(string sections, string change, string words) => Assert.Contains(
        words, Assert.Single(Warnings(Run(Discrete + Ill, $"{sections}\n[[scenario]]\nname = \"if\"\n{change}").Regions[0])));

    [Fact]
    public void A_parameter_named_against_keeps_its_meaning()
    {
        var region = Run(Discrete + Ill, "[[scenario]]\nname = \"if\"\nagainst = 3", parameter: "against").Regions[0];

        Assert.Equal([new("against", 3)], region.Projections[0].Changes);
        Assert.Empty(region.Differences);
    }

    private static IEnumerable<string> Warnings(RegionResult region) =>
        region.Warnings.Where(warning => warning.Kind == WarningKind.Projection).Select(warning => warning.Message);

    private SweepResult Run(string top, string rest, string times = "date_column = \"date\"", string parameter = "switch")
    {
        folder.Write("model.toml", $$"""
            {{top}}
            parameters = { half = 0.05, rate = { default = "2 * half", min = 0 }, first = 10, lag = 2, {{parameter}} = 12 }
            states.I = { initial = "first", change = "if(t <= {{parameter}}, rate, -0.05) * I" }
            """);
        var spec = folder.Write("spec.toml", $$"""
            model = "model.toml"
            data = { file = "data.csv", {{times}}, region_column = "place", count_column = "ill", counts = "current" }
            fit.loss = "poisson"
            region = [{ name = "A" }, { name = "B" }]
            {{rest}}
            """);
        return SpecFile.Load(spec).Sweep.Run();
    }
}
