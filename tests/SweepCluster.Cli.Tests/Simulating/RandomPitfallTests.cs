using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs;
using SweepCluster.Inputs.Specs;
using SweepCluster.Reports.Simulations;
using SweepCluster.Testing;
using static SweepCluster.Cli.Tests.Simulating.Simulations;

namespace SweepCluster.Cli.Tests.Simulating;

/// <summary>Random models as a newcomer may write them.</summary>
public sealed class RandomPitfallTests
{
    private const string Sir = """
        time = "continuous"
        parameters = { first = 1, gamma = 0.25, rho = 0.5, sigma = 0.1 }
        states = { S = { initial = 59 }, I = { initial = "first" }, V = { initial = 0 } }
        events.jab = { at = 1, change = { S = "-0.5 * S", V = "0.5 * S" } }
        outputs = { cases = { value = "infection", initial = 0 }, level = "rho * infection", total = "S + I + V" }
        [transitions]
        infection = { from = "S", to = "I", rate = "0.01 * I * Gamma(mean = 1, sd = sigma / sqrt(dt))" }
        recovery = { from = "I", rate = "gamma" }
        """;

    private const string Short = "simulate.until = 5\nrandom.runs = 50\n";

    [Fact]
    public void The_peak_and_dying_out_do_not_depend_on_the_rows()
    {
        double[] Summaries(double every) =>
            [.. Run(Seir, $"simulate = {{ until = 90, every = {every} }}\nrandom.runs = 60").Runs.SelectMany(run => run.Summaries.Take(8))];

        Assert.Equal(Summaries(0.25), Summaries(1));
        Assert.Equal(Summaries(0.25), Summaries(30));
    }

    [Theory]
    [InlineData("initial = \"first\"", "initial = \"first / 1000\"", "the initial I of 0.001 becomes 0.")]
    [InlineData("1, change = { S = \"-0.5 * S\", V = \"0.5 * S\"", "1, every = 1, change = { V = 0.4", "by 0 in all, and not by 2.")]
    [InlineData("sigma / sqrt(dt)", "sigma", "The rate of infection has a draw that is made anew in every step")]
    [InlineData("gamma = 0.25", "gamma = 4", "long for recovery, whose rate times the step is about 1. People then stay in I 58 % longer")]
    [InlineData("S = \"-0.5 * S\"", "S = \"-S - 5\"", "in infection, the state S is -5, but must be at least 0")]
    public void A_model_that_does_not_do_what_it_seems_to_is_warned_of(string old, string replacement, string expected)
    {
        var warnings = Run(Sir.Replace(old, replacement, StringComparison.Ordinal), Short).Warnings;

        Assert.Contains(expected, Assert.Single(warnings).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("V = { initial = 0 }")]
    [InlineData("V = { initial = 0, change = 0 }")]
    public void An_event_loses_nobody(string state)
    {
        var simulation = Run(Sir.Replace("V = { initial = 0 }", state, StringComparison.Ordinal), Short + "grid.gamma = 0");

        Assert.All(simulation.Runs, run => Assert.Equal(60, run.Summaries[^1]));
        Assert.Empty(simulation.Warnings);
    }

    [Fact]
    public void A_constant_that_an_event_changes_on_its_own_is_not_rounded()
    {
        var simulation = Run(
            """
            time = "discrete"
            states = { B = { initial = 0.5, change = 0 }, X = { initial = 0, change = "Poisson(B)" } }
            events.halve = { at = 2, change = { B = "-B / 2" } }
            outputs.b = "B"
            """,
            Short);

        Assert.Equal(0.25, simulation.Of(SummaryKind.Final).Mean);
    }

    [Fact]
    public void A_branching_process_with_superspreading_dies_out_as_often_as_its_generating_function_says()
    {
        var simulation = Run(
            "time = \"discrete\"\nstates.I = { initial = 1, change = \"NegativeBinomial(1.5 * I, 0.3 * I) - I\" }",
            "simulate.until = 30\nrandom.runs = 4000");

        var exact = Enumerable.Range(0, 30).Aggregate(0.0, (chance, _) => Math.Pow(1 + 1.5 / 0.3 * (1 - chance), -0.3));
        Assert.Empty(simulation.Warnings);
        Assert.Equal(exact, simulation.Of(SummaryKind.DiedOut).Mean, 0.02);
    }

    [Fact]
    public void A_share_of_the_runs_that_did_not_stop_is_named_so()
    {
        var model = "time = \"discrete\"\nstates.I = { initial = 1, change = \"Binomial(2 * I, 0.3 * I) - I\" }";
        var result = Load(model, "simulate.until = 9\nrandom.runs = 500").Run();

        var rows = SpreadTable.Rows(result.Simulation!, RunSummary.Shown(result.Job.Model, result.Simulation!));
        Assert.Matches(@"^Died out, of only the \d+ runs that did not stop$", rows.First()[1]);
    }

    [Theory]
    [InlineData("loss = \"poisson\"\noutput = \"level\"", "level is a level that names the transition infection")]
    [InlineData("loss = \"binomial\"\nchance = \"3 * rho\"", "the chance of cases is 1.5, but must be at least 0 and at most 1")]
    [InlineData("loss = \"normal\"\nsd = \"-rho\"", "the sd of cases is -0.5")]
    [InlineData("loss = \"negative-binomial\"\ndispersion = \"-rho\"", "is -0.5, but must be above 0")]
    public void A_fit_that_could_only_mislead_is_refused(string fit, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => LoadFit(fit)).Message, StringComparison.Ordinal);

    [Fact]
    public void A_fit_warns_of_rounding_and_of_no_change_that_acts_and_failed_paths_have_no_counts()
    {
        static string Scenario(string name, double value) => $"[[scenario]]\nname = \"{name}\"\nfrom = 3\nuntil = 6\n{name} = {value}\n";

        var scenarios = Scenario("rho", 1) + Scenario("sigma", 1) + Scenario("gamma", -1);
        var region = LoadFit($"loss = \"binomial\"\nchance = \"rho\"\n[grid]\nfirst = 2.4\n{scenarios}").Run().Regions[0];

        Assert.Collection(
            region.Warnings.Where(warning => warning.Kind is WarningKind.Projection or WarningKind.Run).Select(warning => warning.Message),
            message => Assert.StartsWith("All paths of the projection 'gamma'", message, StringComparison.Ordinal),
            message => Assert.Contains("the initial I of 2.4 becomes 2.", message, StringComparison.Ordinal));
        Assert.Equal(double.NaN, region.Projections[2].Curves.First(curve => curve.CountHigh is not null).CountHigh![^1]);
    }

    private static Sweep LoadFit(string fit)
    {
        using var folder = new TempFolder();
        folder.Write("model.toml", Sir);
        folder.Write("counts.csv", "day,cases\n1,1\n2,0\n3,1\n");
        return SpecFile.Load(folder.Write("spec.toml", $$"""
            model = "model.toml"
            data = { file = "counts.csv", time_column = "day", count_column = "cases", counts = "new" }
            region = [{ name = "Ward" }]
            random = { particles = 200, runs = 20 }
            [fit]
            {{fit}}
            """)).Sweep;
    }
}
