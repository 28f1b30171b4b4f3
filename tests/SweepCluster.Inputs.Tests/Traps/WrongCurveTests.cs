using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Specs;
using SweepCluster.Inputs.Tests.Specs;

namespace SweepCluster.Inputs.Tests.Traps;

/// <summary>Models on which an integrator can go wrong in silence. The right values are exact, or SciPy's with very short steps.</summary>
public sealed class WrongCurveTests : IDisposable
{
    private const string Adaptive = "[integration]\ntolerance = 1e-7";

    private readonly SpecFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(
        """
        let.campaign = "0.5 * exp(-((t - 45) / 0.5)^2) / (0.5 * sqrt(pi))"
        states.S = { initial = 40000, change = "5 - 0.0001 * S - campaign * S" }
        states.X = { initial = 10000, change = "campaign * S - 0.0001 * X" }
        """,
        25683.3716)]
    [InlineData("""states.X = { initial = 0, change = "if(t - 7 * floor(t / 7) >= 3 and t - 7 * floor(t / 7) < 4, 100, 0)" }""", 800)]
    [InlineData("""states.X = { initial = 0, change = "floor(sqrt(t)) == 3" }""", 7)]
    [InlineData("""states.X = { initial = 0, change = "1 + tanh((t - 45) / 0.5)" }""", 22)]
    [InlineData(
        """
        states.age = { initial = 0, change = 1 }
        states.X = { initial = 1, change = "exp(-((age - 45) / 0.1)^2) / (0.1 * sqrt(pi))" }
        """,
        2)]
    [InlineData(
        """
        states.age = { initial = 0, change = "t > 10" }
        states.X = { initial = 0, change = "age > 27.35 and age < 27.55" }
        """,
        0.2)]
    public void Adaptive_steps_pass_over_nothing_that_time_does(string model, double right) =>
        AssertEndsAt(right, Simulate(model, $"until = 56\nevery = 28\n{Adaptive}"));

    [Theory]
    [InlineData("max(0, -t^2 + 74 * t - 1368)", 4.0 / 3)]
    [InlineData("sqrt(max(0, -t^2 + 74 * t - 1368))", Math.PI / 2)]
    [InlineData("t * t + 1368 < 74 * t", 2)]
    [InlineData("t * t - 74 * t + 1369 < 1e-4", 0.02)]
    [InlineData("t / (t + 1) > 0.97", 364 - 97.0 / 3)]
    [InlineData("sin(2 * pi * t / 7) + cos(2 * pi * t / 7) > 1", 91)]
    [InlineData("t - floor(sqrt(t))^2 < 0.01", 0.2)]
    public void A_switch_may_name_the_time_twice(string change, double right) =>
        AssertEndsAt(right, Simulate($$"""states.X = { initial = 0, change = "{{change}}" }""", $"until = 364\nevery = 7\n{Adaptive}"));

    [Theory]
    [InlineData("1", "1 / (T - c)", 100)]
    [InlineData("1", "1 / (c - T)", 1000)]
    [InlineData("1", "1 / abs(T - c)", 0)]
    [InlineData("0.3 * T", "1 / (T - c)", 100)]
    public void A_pole_in_a_state_stops_the_run_wherever_it_is(string ofT, string ofX, int first)
    {
        var model = $$"""
            parameters.c = {}
            states.T = { initial = 1, change = "{{ofT}}" }
            states.X = { initial = {{first}}, change = "{{ofX}}" }
            """;

        var result = Simulate(model, $"until = 10\n{Adaptive}\n[grid]\nc = {{ from = 5, to = 7, step = 0.01 }}");

        Assert.Matches("no step is short enough.* 201 of 201 runs", Assert.Single(result.Warnings).Message);
    }

    [Theory]
    [InlineData(7)]
    [InlineData(3.5)]
    [InlineData(0.4)]
    public void Adaptive_steps_see_every_day_of_an_input_however_long_a_row_is(double every)
    {
        var rows = Enumerable.Range(0, 15).Select(day => $"2020-03-{1 + day:00},{day * day}\n");
        folder.Write("doses.csv", $"day,doses\n{string.Concat(rows)}");
        var spec = FormattableString.Invariant($"start = 2020-03-01\nuntil = 14\nevery = {every}\n{Adaptive}");

        var result = Simulate(
            "inputs.doses = {}\nstates.X = { initial = 0, change = \"doses\" }",
            $"{spec}\n[inputs.doses]\nfile = \"doses.csv\"\ndate_column = \"day\"\ncolumn = \"doses\"");

        AssertEndsAt(14 * 15 * 29 / 6, result);
    }

    [Theory]
    [InlineData("""states.X = { initial = 1e-15, change = "-8 * X" }""", 1.1253517471925911e-22)]
    [InlineData(
        """
        states.people = { initial = 1e12, change = 0 }
        states.X = { initial = 0, change = "if(t > 1, 8e-15, 0) - 8 * X" }
        """,
        9.996645373720975e-16)]
    public void A_tiny_state_is_as_right_as_a_large_one(string model, double right) =>
        AssertEndsAt(right, Simulate(model, $"until = 2\nevery = 1\n{Adaptive}"));

    [Fact]
    public void A_wave_after_a_deep_trough_is_the_same_in_any_unit()
    {
        const string Model = """
            parameters.n = 1
            let.infections = "if(t >= 20 and t < 200, 0.1, 0.6) * S * I / n"
            states.S = { initial = "n * (1 - 1e-6)", change = "-infections" }
            states.I = { initial = "n * 1e-6", change = "infections - 0.25 * I" }
            outputs.X = "I / n"
            """;

        AssertEndsAt(0.0024855747765576888, Simulate(Model, $"until = 280\nevery = 28\n{Adaptive}\n[grid]\nn = [1e-15, 1, 1e12]"));
    }

    [Theory]
    [InlineData(
        """
        let.infections = "0.4 * S * X / 50000"
        states.S = { initial = 50000, change = "-infections" }
        states.X = { initial = 0, change = "if(abs(t - 31.5) < 0.5, 10, 0) + infections - 0.2 * X" }
        """,
        7136.129)]
    [InlineData(
        """
        states.I = { initial = 1, change = "0.1 * I" }
        states.X = { initial = 0, change = "if(I > exp(5), 10, 0)" }
        """,
        200)]
    public void A_rate_may_switch_on_at_a_state_of_zero(string model, double right) =>
        AssertEndsAt(right, Simulate(model, $"until = 70\nevery = 7\n{Adaptive}"));

    [Fact]
    public void A_rate_may_switch_off_whenever_its_state_runs_out()
    {
        const string Model = """
            parameters.doses = {}
            states.S = { initial = 40000, change = "if(S > 0, -doses, 0)" }
            states.X = { initial = 0, change = "if(S > 0, doses, 0)" }
            """;

        AssertEndsAt(40000, Simulate(Model, $"until = 70\nevery = 7\n{Adaptive}\n[grid]\ndoses = {{ from = 600, to = 3187, step = 13 }}"));
    }

    [Theory]
    [InlineData("abs(t - middle) < 0.25")]
    [InlineData("(t - middle)^2 < 0.0625")]
    [InlineData("cos((t - middle) / 10) > cos(0.025)")]
    public void The_time_of_a_brief_switch_is_estimated_however_it_is_written(string isOn)
    {
        var counts = Enumerable.Range(1, 9).Select(i => (Day: 4 * i, Count: 2000 * Math.Sinh(0.025) * Math.Exp(0.1 * (4 * i - 2.345))));
        var rows = counts.Select(one => FormattableString.Invariant($"{one.Day},{one.Count}\n"));
        folder.Write("seeded.csv", $"day,count\n{string.Concat(rows)}");
        folder.Write("model.toml", $$"""
            time = "continuous"
            parameters.middle = {}
            states.I = { initial = 0, change = "if({{isOn}}, 100, 0) + 0.1 * I" }
            outputs.ill = "I"
            """);
        var spec = folder.Write("spec.toml", """
            model = "model.toml"
            data = { file = "seeded.csv", time_column = "day", count_column = "count", counts = "current" }
            estimate.middle = { from = 0.5, to = 3.5 }
            optimiser = { starts = 1, intervals = false }
            """);

        var estimate = SpecFile.Load(spec).Sweep.Run().Regions[0].Estimate!;

        Assert.Equal(2.345, estimate.Parameters.Single().Value, 1e-4);
    }

    [Fact]
    public void A_long_chain_of_empty_stages_fills_within_the_usual_limit_on_steps()
    {
        const string Model = """
            indices.k = 50
            states."E[k]" = { initial = "k == 1", change = "5 * (if(k == 1, 0, E[k - 1]) - E[k])" }
            outputs.X = "E[last]"
            """;
        var poisson = Enumerable.Range(1, 49).Aggregate(Math.Exp(-60), (chance, k) => chance * 60 / k);

        AssertEndsAt(poisson, Simulate(Model, $"until = 12\nevery = 12\n{Adaptive}"));
    }

    [Theory]
    [InlineData("if(t < 1e-5, 1e8 * (1 - X), 0)")]
    [InlineData("if(t < 1e-8, 1e11 * (1 - X), 0)")]
    [InlineData("if(t < 1e-5, 1e7 * (1 - X * X), 0)")]
    public void A_state_that_settles_in_an_instant_is_not_taken_for_one_that_rises_from_zero(string change) =>
        AssertEndsAt(1, Simulate($$"""states.X = { initial = 0, change = "{{change}}" }""", $"until = 1\n{Adaptive}"));

    [Fact]
    public void A_flow_that_ends_in_rounding_noise_does_not_stop_the_run()
    {
        const string Model = """
            let.cases = "2 * X * (1 - X / 1000)"
            states.X = { initial = 1, change = "cases" }
            outputs.cases = { value = "cases", initial = 0 }
            """;

        AssertEndsAt(1000, Simulate(Model, $"until = 399\nevery = 7\n{Adaptive}"));
    }

    [Theory]
    [InlineData(
        """
        let.infections = "if(X > 2000, 0.1, 0.5) * S * X / 1e5"
        states.S = { initial = 99990, change = "-infections" }
        states.X = { initial = 10, change = "infections - 0.2 * X" }
        """,
        Adaptive,
        "stops between t = 17 and 18, since it needs more than 5,000 steps.*held at a threshold")]
    [InlineData("""states.X = { initial = 1, change = "1 / (t - 5.03)^2" }""", Adaptive, "stops between t = 5 and 6, since no step")]
    [InlineData("""states.X = { initial = 0, change = "floor(t / 0.01) == 3730" }""", Adaptive, "formula of time switches very often")]
    [InlineData("warm_up = 9\nstates.X = { initial = 1, change = \"X * X\" }", Adaptive, "stops in its warm-up")]
    [InlineData("""states.X = { initial = 1, change = "sqrt(30.5 - t)" }""", "", "is undefined at t = 31, first in X")]
    [InlineData("""states.X = { initial = 40000, change = -1000 }""", "", "takes X below zero at t = 41, and as far as -60000")]
    [InlineData("""states.X = { initial = 4e-15, change = "-1e-15 * (t < 9.5)" }""", Adaptive, "takes X below zero at t = [45]")]
    public void A_run_that_goes_wrong_says_when_and_why(string model, string integration, string words)
    {
        var warning = Assert.Single(Simulate(model, $"until = 100\n{integration}").Warnings, one => one.Kind == WarningKind.Run);

        Assert.Matches(words, warning.Message);
    }

    [Theory]
    [InlineData("", true)]
    [InlineData(", can_be_negative = true", false)]
    public void A_discrete_state_that_overshoots_zero_is_warned_of_unless_it_may(string key, bool isWarned)
    {
        var result = Simulate($$"""states.X = { initial = 100, change = "-1.5 * X"{{key}} }""", "until = 10", time: "discrete");

        Assert.Equal(isWarned, result.Warnings.Any(one => one.Message.Contains("X below zero at t = 1,", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("if(t < 50, -6, 6)", 1)]
    [InlineData("if(t < 50, -4, 4)", 0)]
    [InlineData("-6", 0)]
    public void A_state_that_comes_back_from_below_the_floor_of_the_error_control_is_warned_of(string rate, int warnings)
    {
        var result = Simulate($$"""states.X = { initial = 1, change = "{{rate}} * X" }""", $"until = 100\n{Adaptive}");

        Assert.Equal(warnings, result.Warnings.Count(one => one.Message.Contains("X below 1e-100", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_few_dozen_people_below_zero_in_ten_million_are_warned_of()
    {
        var result = Simulate("""states.S = { initial = 1e7, change = "-0.3 * S - 20" }""", "until = 100");

        Assert.Contains("as far as -66.66", Assert.Single(result.Warnings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_fit_and_its_projection_say_when_they_go_wrong()
    {
        folder.Write("model.toml", """
            time = "continuous"
            parameters.rate = {}
            parameters.cap = 1e9
            states.X = { initial = 2, change = "if(X > cap, -1, rate) * X" }
            states.beds = { initial = 4.5, change = -1 }
            outputs.cases = "X"
            """);
        var spec = folder.Write("spec.toml", $$"""
            model = "model.toml"
            data.file = "cases.csv"
            region = [{ name = "North" }]
            grid.rate = [0.2, 0.25]
            scenario = [{ name = "capped", from = 2020-03-11, until = 2020-04-30, cap = 100 }]
            {{Adaptive}}
            """);

        var warnings = SpecFile.Load(spec).Sweep.Run().Regions[0].Warnings.Select(warning => warning.Message).ToList();

        Assert.Contains(warnings, one => one.Contains("best fit takes beds below zero at t = 5 (2020-03-06),", StringComparison.Ordinal));
        Assert.Contains(warnings, one => one.Contains("'capped' stops between t = 15 (2020-03-16) and 16 (", StringComparison.Ordinal));
    }

    [Fact]
    public void Fixed_steps_that_miss_a_pulse_even_when_halved_are_warned_of()
    {
        var result = Simulate("""states.X = { initial = 1, change = "if(t > 3.01 and t < 3.02, 100, 0)" }""", "until = 10");

        Assert.Equal(WarningKind.IntegrationStep, Assert.Single(result.Warnings).Kind);
    }

    [Fact]
    public void Thousands_of_runs_with_one_fault_give_one_warning()
    {
        var scenarios = Enumerable.Range(1, 300).Select(i => $"[[scenario]]\nname = \"s{i}\"\nfirst = {i}\n");

        var result = Simulate(
            "parameters = { first = {}, loss = {} }\nstates.X = { initial = \"first\", change = \"-loss\" }",
            $"until = 10\n[grid]\nloss = [0, 40, 41, 42, 43, 44, 45, 46, 47, 48]\n{string.Concat(scenarios)}");

        Assert.Matches(@"^s1 \(loss = 40\): .* in 2,700 of 3,000 runs\.$", Assert.Single(result.Warnings).Message);
    }

    private static void AssertEndsAt(double right, SimulationResult result)
    {
        Assert.Empty(result.Warnings);
        Assert.NotEmpty(result.Runs);
        Assert.All(result.Runs, run => Assert.Equal(1, run.Trajectory!.Single(column => column.Name == "X").Values[^1] / right, 1e-5));
    }

    private SimulationResult Simulate(string model, string simulate, string time = "continuous")
    {
        folder.Write("model.toml", $"time = \"{time}\"\n{model}");
        return SpecFile.Load(folder.Write("spec.toml", $"model = \"model.toml\"\n[simulate]\n{simulate}")).Sweep.Run().Simulation!;
    }
}
