using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Tests.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Traps;

/// <summary>A scenario that runs from time 30 to 60 says which of its changes come too late.</summary>
public sealed class LateScenarioTests : IDisposable
{
    private const string Discrete = "time = \"discrete\"\n";
    private const string Continuous = "time = \"continuous\"\n";
    private const string Lockdown = "if(t <= early, rate, -other)";
    private const string Clock = Continuous + "states.K = { initial = 0, change = 1 }\noutputs.ill = \"I\"";
    private const string Dose = Continuous + "events.dose = { at = \"early\", change.I = \"other\" }";

    private readonly SpecFolder folder = new();

    public LateScenarioTests() => folder.Write("data.csv", "day,date,ill\n0,2020-03-01,10\n1,2020-03-02,11\n2,2020-03-03,12.1\n");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Discrete, "if(t <= early + 10, rate, -0.1)", "early = \"early - 7\"", "early has only part", "matters at time 24")]
    [InlineData(Discrete, Lockdown, "early = 10", "early has no effect", "matters at time 11, but the projection only begins at time 30")]
    [InlineData(Discrete, Lockdown, "early = 40", "early has only part", "matters at time 21")]
    [InlineData(Discrete, Lockdown, "rate = 0.3", "rate has no effect", "nothing depends on it")]
    [InlineData(Discrete, "if(t < late, rate, 0)", "late = 29", "late has only part", "matters at time 29")]
    [InlineData(Discrete, "if(t < 70, rate, other)", "other = 0", "other has no effect", "nothing depends on it")]
    [InlineData(Continuous, "rate * (t / 7 < derived)", "early = 14", "early has no effect", "matters at time 14")]
    [InlineData(Continuous, "rate / (1 + exp((t - late) / 3))", "late = 25", "late has only part", "matters at time 25")]
    [InlineData(Continuous, "rate + exp(-(early - t)^2)", "early = 15", "early has only part", "matters at time 15")]
    [InlineData(Continuous, "rate * (1 - min(1, max(0, t - early) / 5))", "early = 15", "early has no effect", "matters at time 15")]
    [InlineData(Continuous, "rate * (t < 5 or t > 5 + early)", "early = 40", "early has only part", "matters at time 25")]
    [InlineData(Discrete, "rate * (floor(t / 7) == late - 43)", "late = 45", "late has only part", "matters at time 14")]
    [InlineData(Discrete, "rate * (mod(t, 100) < early)", "early = 10", "early has", "matters at time 10")]
    [InlineData(Clock, "rate * (K > late) * (K < late + 3)", "late = 20", "late has only part", "matters at time 20")]
    [InlineData(Discrete, "rate", "first = 20", "first has no effect", "leaves the initial I as fitted")]
    [InlineData(Discrete, "rate * first / 10", "first = 20", "first has only part", "leaves the initial I as fitted")]
    [InlineData(Continuous + "warm_up = \"other\"", "rate", "other = 1", "other has no effect", "leaves the warm-up as fitted")]
    [InlineData(Dose, "rate", "other = 5", "other has no effect", "nothing depends on it")]
    [InlineData(Dose, "rate", "early = 10", "early has no effect", "matters at time 10")]
    [InlineData(Dose, "rate", "early = 45", "early has only part", "matters at time 20")]
    public void A_change_that_comes_too_late_is_warned_about(string top, string growth, string change, string effect, string cause)
    {
        var warning = Assert.Single(Warnings(Run(top, growth, change)));

        Assert.StartsWith($"In the projection 'what if', the change of {effect}", warning);
        Assert.Contains(cause, warning);
    }

    [Theory]
    [InlineData(Discrete, Lockdown, "other = 0.2")]
    [InlineData(Discrete, Lockdown, "early = \"early\"")]
    [InlineData(Discrete, "if(t <= late, rate, 0)", "late = 29")]
    [InlineData(Discrete, "rate * other", "rate = 0\nother = 0")]
    [InlineData(Discrete, "rate + other * 0.001 * t", "rate = 0\nother = 0.2")]
    [InlineData(Discrete, "if(t - early - 20 < 0, rate, 0)", "early = 15")]
    [InlineData(Continuous, "rate / (1 + exp((t - early) * other))", "other = 0.3")]
    [InlineData(Discrete, "rate * (floor(t / 7) == late - 43)", "late = 49")]
    [InlineData(Continuous, "rate * (t < late)", "late = 30")]
    public void A_change_that_acts_in_full_is_not(string top, string growth, string change) =>
        Assert.Empty(Warnings(Run(top, growth, change)));

    [Theory]
    [InlineData(Discrete, "at = \"late\"", "late = 40", "40")]
    [InlineData(Continuous, "at = \"late\"", "late = 30", "30")]
    [InlineData(Continuous, "at = \"late\"", "late = 70", "")]
    [InlineData(Continuous + "step = 0.5", "at = \"late\", every = 4", "late = 53", "53 57")]
    [InlineData(Continuous, "at = 5, every = \"early\"", "early = 10", "5 25 35 45 55")]
    public void An_event_takes_its_new_times_from_the_start_of_the_scenario(string top, string times, string change, string expected)
    {
        var region = Run($"{top}\nevents.dose = {{ {times}, change.I = 1 }}", "0", change);

        var curve = region.Projections[0].Curves[0];
        var jumps = Enumerable.Range(1, curve.Values.Count - 1).Where(row => curve.Values[row] > curve.Values[row - 1]);
        Assert.Equal(expected, string.Join(' ', jumps.Select(row => curve.Times?[row] ?? row)));
        Assert.Empty(Warnings(region));
    }

    [Fact]
    public void A_dated_region_is_told_the_dates() => Assert.EndsWith(
        "it matters on 2020-03-12, but the projection only begins on 2020-03-31. Begin it sooner.",
        Assert.Single(Warnings(Run(Discrete, Lockdown, "early = 10", isDated: true))));

    private static IEnumerable<string> Warnings(RegionResult region) =>
        region.Warnings.Where(warning => warning.Kind == WarningKind.Projection).Select(warning => warning.Message);

    private RegionResult Run(string top, string growth, string change, bool isDated = false)
    {
        folder.Write("model.toml", $$"""
            {{top}}
            parameters = { rate = 0.1, other = 0.1, first = 10, early = 20, late = 50, derived = "early / 7" }
            states.I = { initial = "first", change = "({{growth}}) * I" }
            """);
        var times = isDated ? "date_column = \"date\"" : "time_column = \"day\"";
        var job = folder.Load($$"""
            model = "model.toml"
            data = { file = "data.csv", {{times}}, count_column = "ill", counts = "current" }

            [[scenario]]
            name = "what if"
            {{(isDated ? "from = 2020-03-31\nuntil = 2020-04-30" : "from = 30\nuntil = 60")}}
            {{change}}
            """);
        return Serial.Run(job).Regions[0];
    }
}
