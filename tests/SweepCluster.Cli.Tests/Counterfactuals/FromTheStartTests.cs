using SweepCluster.Engine.Results;
using SweepCluster.Inputs;
using SweepCluster.Inputs.Specs;
using SweepCluster.Reports;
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

    [Theory]
    [InlineData("", "lag = -1", "puts the event dose on 2020-02-29, before the run starts on 2020-03-01, so it never takes place.")]
    [InlineData("", "lag = -1\nfrom = 2020-03-01", "puts the event dose on 2020-02-29")]
    [InlineData("warm_up = 3\n", "lag = -4", "puts the event dose on 2020-02-26, before the run starts on 2020-02-27")]
    [InlineData("", "lag = 1\nfrom = 2020-03-03", "the event dose is lost: it takes place neither on 2020-03-02 nor on 2020-03-03.")]
    [InlineData("", "lag = 6\nfrom = 2020-03-06", "the event dose takes place twice, on 2020-03-03 and on 2020-03-07.")]
    public void An_event_that_is_lost_or_repeated_is_named(string top, string change, string words)
    {
        const string Dose = "events.dose = { at = \"lag\", change.V = 1 }\nstates.V.initial = 0\n";
        var region = Run(Continuous + top + Dose + Ill, $"[[scenario]]\nname = \"if\"\n{change}").Regions[0];

        Assert.Contains(words, Assert.Single(Warnings(region)));
    }

    [Fact]
    public void The_page_gives_the_row_on_which_a_scenario_ends()
    {
        var result = Run(Discrete + Ill, "[[scenario]]\nname = \"if\"\nhalf = 0\nuntil = 30.5", "time_column = \"day\"");
        ResultFiles.Write(result, folder.Path("out"));

        Assert.Contains(">day 31</td>", File.ReadAllText(folder.Path("out", "report.html")));
    }

    [Fact]
    public void The_bound_that_the_other_scenario_breaks_comes_first()
    {
        var result = Run(Discrete + Ill, "[[scenario]]\nname = \"a\"\nagainst = \"b\"\n[[scenario]]\nname = \"b\"\nhalf = -1");

        Assert.StartsWith("The projection 'b' breaks a bound: rate is -2", Warnings(result.Regions[0]).First());
    }

    [Theory]
    [InlineData("against = \"fit\"\n[[scenario]]\nname = \"fit\"", "but a scenario has that name too")]
    [InlineData("from = 2020-03-09\nuntil = 2020-03-08", "'if' cannot end before its changes begin: 'until' is 2020-03-08 and 'from' is")]
    public void A_scenario_with_no_clear_meaning_is_refused(string rest, string words) => Assert.Contains(
        words, Assert.Throws<InputException>(() => Run(Discrete + Ill, $"[[scenario]]\nname = \"if\"\n{rest}")).Message);

    [Theory]
    [InlineData("rate * I", true)]
    [InlineData("I / lag", true)]
    [InlineData("rate * I * I / population", true)]
    [InlineData("delayed(rate * I, Exponential(lag))", true)]
    [InlineData("1e5 * rate * I / population", false)]
    [InlineData("1e5 * I * I / population^2", false)]
    [InlineData("1e5 * I / 20000", false)]
    [InlineData("delayed(100 * I / (I + first), Exponential(lag))", false)]
    public void Only_a_flow_of_people_is_summed_over_regions(string flow, bool isSummed)
    {
        var top = $"{Discrete}{Ill}\noutputs.flow = {{ initial = 0, value = \"{flow}\" }}";
        var result = Run(top, "[[scenario]]\nname = \"if\"\nhalf = 0.1\nagainst = \"fit\"");

        Assert.Equal(isSummed, result.TotalDifferences.Any(total => total.Output == "flow"));
    }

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
            parameters = { half = 0.05, rate = { default = "2 * half", min = 0 }, first = 10, lag = 2, population = 50, {{parameter}} = 12 }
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
