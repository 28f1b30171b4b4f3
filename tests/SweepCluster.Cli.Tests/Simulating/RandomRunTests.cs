using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs;
using static SweepCluster.Cli.Tests.Simulating.Simulations;

namespace SweepCluster.Cli.Tests.Simulating;

public sealed class RandomRunTests
{
    private const string Walk = """
        time = "discrete"
        parameters = { p = 0.5, spare = 0 }
        states.X = { initial = 0, change = "Normal(p, 1) + spare", can_be_negative = true }
        outputs.x = "X"
        """;

    [Fact]
    public void The_summaries_and_bands_are_those_of_the_trajectories()
    {
        var simulation = Run(Seir, "simulate = { until = 80, trajectories = 120 }\nrandom = { runs = 120, step = 1 }");

        foreach (var run in simulation.Runs)
        {
            double[] Curve(string name) => [.. run.Trajectory!.Single(column => column.Name == name).Values];
            double[] infected = [.. Curve("E").Zip(Curve("I"), (e, i) => e + i)];
            var (peak, end) = (Curve("I").Max(), Array.IndexOf(infected, 0));
            double[] expected =
            [
                peak, Array.IndexOf(Curve("I"), peak), Curve("attack")[^1], 2,
                end < 0 ? 0 : 1, end >= 0 && infected.Max() < 21 ? 1 : 0, end < 0 ? double.NaN : end, infected.Max(),
                Curve("cases")[^1], Curve("attack")[^1],
            ];
            Assert.Equal(expected, run.Summaries);
        }

        foreach (var (series, band) in simulation.Ensembles[0].Bands.Index())
        {
            for (var row = 0; row <= 80; row++)
            {
                double[] sorted = [.. simulation.Runs.Select(run => run.Trajectory![series].Values[row]).Order()];
                Assert.Equal([sorted[2], sorted[29], sorted[59], sorted[89], sorted[116]], band.Quantiles.Select(curve => curve[row]));
                Assert.Equal(sorted.Average(), band.Mean[row], 1e-9);
            }
        }
    }

    [Fact]
    public void A_run_has_the_same_random_numbers_at_every_point_and_however_many_runs_there_are()
    {
        const string Scenarios = "scenario = [{ name = \"a\", p = [0, 1] }, { name = \"b\", p = 0, spare = 2 }]\nsimulate.until = 10\n";
        var ensembles = Run(Walk, Scenarios + "random.runs = 300").Ensembles;
        double[] Ends(Ensemble ensemble, double drift) => [.. ensemble.Runs.Select(run => Math.Round(run.Summaries[^1] - 10 * drift, 9))];

        Assert.Equal(Ends(ensembles[0], 0), Ends(ensembles[1], 1));
        Assert.Equal(Ends(ensembles[0], 0), Ends(ensembles[2], 2));
        Assert.Equal(300, Ends(ensembles[0], 0).Distinct().Count());
        Assert.Equal(Ends(ensembles[0], 0)[..7], Ends(Run(Walk, Scenarios + "random.runs = 7").Ensembles[0], 0));
        Assert.Empty(Ends(ensembles[0], 0).Intersect(Ends(Run(Walk, Scenarios + "random = { runs = 7, seed = 2 }").Ensembles[0], 0)));
    }

    [Fact]
    public void The_runs_of_a_large_model_are_cut_into_batches_and_its_bands_are_of_the_first()
    {
        var large = Walk + "\noutputs.\"y[k]\" = \"X\"\nindices.k = 510";
        const string Spec = "simulate = { until = 2, trajectories = 0 }\nrandom.runs = 2100";

        var ensemble = Run(large, Spec).Ensembles[0];

        Assert.Equal(2048, ensemble.RunsInBands);
        Assert.Equal(Run(Walk, Spec).Runs.Select(run => run.Summaries[^1]), ensemble.Runs.Select(run => run.Summaries[^1]));
        Assert.Equal(ensemble.Runs.Take(2048).Average(run => run.Summaries[^1]), ensemble.Bands[0].Mean[2], 1e-12);
    }

    [Theory]
    [InlineData(SimdWidth.Scalar, 1, 1000)]
    [InlineData(SimdWidth.Bits128, 1 << 17, 1)]
    [InlineData(SimdWidth.Bits512, 1 << 11, 7)]
    public void The_tally_is_the_same_at_any_width_and_tile_size_in_any_order_and_through_pauses(SimdWidth width, int tile, int pauseEvery)
    {
        var plain = Load(Seir, "simulate.until = 12\nrandom.runs = 70\ngrid.r0 = [1, -1, 2, 3, 4]");
        var expected = plain.Begin();
        plain.RunPhase(0, expected, plain.CreateRunner(Simd.Widest));

        var sweep = Sweep.Create(plain.Job, new() { TilePoints = tile });
        var (tally, asked, pauses) = (sweep.Begin(), 0, 0);
        for (var next = sweep.Phases[0].Tiles - 1; next >= 0;)
        {
            var range = new TileRange(0, next, next + 1);
            var outcome = sweep.CreateRunner(width).Run(range, tally.Brief(range), () => false, () => ++asked % pauseEvery == 0);
            tally.Merge(outcome.Done, outcome.Partial);
            tally = sweep.Restore(tally.Save());
            (next, pauses) = (next - outcome.Done.Count, pauses + (outcome.Done.Count == 0 ? 1 : 0));
        }

        Assert.Equal(expected.Save(), tally.Save());
        Assert.Equal((280, pauseEvery < 1000), (tally.Points, pauses > 0));
    }

    [Fact]
    public void Points_share_the_trajectories_evenly()
    {
        int[] Kept(int trajectories) =>
        [
            .. Run(Walk, $"simulate = {{ until = 2, trajectories = {trajectories} }}\nrandom.runs = 5\ngrid.p = [1, 2, 3]").Ensembles
                .Select(ensemble => ensemble.Runs.Count(run => run.Trajectory is not null)),
        ];

        Assert.Equal([[0, 0, 0], [1, 1, 0], [2, 2, 2], [5, 5, 5]], new[] { 0, 2, 7, 200 }.Select(Kept));
    }

    [Fact]
    public void An_argument_out_of_range_is_named_with_its_run_time_and_value_and_such_runs_are_counted()
    {
        var simulation = Run(
            """
            time = "discrete"
            let.deaths = "Binomial(10, if(t < 3, 0.5, 0.5 + Rare))"
            states = { Rare = { initial = "Binomial(1, 0.1)", change = "0" }, D = { initial = 0, change = "deaths" } }
            outputs.dead = "D"
            """,
            "simulate.until = 5\nrandom.runs = 150");

        var failed = simulation.Runs.Where(run => run.Trajectory![0].Values[0] == 1).ToList();
        Assert.StartsWith(
            $"baseline, run {failed[0].Number}: The run stops at time 3, in deaths, p of Binomial is 1.5, but must be at least 0 and at "
            + $"most 1. In all, {failed.Count} of 150 runs stop.",
            Assert.Single(simulation.Warnings).Message,
            StringComparison.Ordinal);
        Assert.All(failed.SelectMany(run => run.Summaries), value => Assert.Equal(double.NaN, value));
        Assert.Equal((failed.Count, 150 - failed.Count), (simulation.Ensembles[0].Failed, simulation.Of(SummaryKind.Final).Runs));
        Assert.Equal(0, simulation.Ensembles[0].Bands[0].Mean[3]);
    }

    [Fact]
    public void A_state_that_goes_below_zero_in_a_rare_run_is_named()
    {
        var simulation = Run(
            "time = \"discrete\"\nstates.N = { initial = 1, change = \"-2 * Binomial(1, 0.001)\" }",
            "simulate = { until = 2, trajectories = 0 }\nrandom.runs = 5000");

        var warning = Assert.Single(simulation.Warnings).Message;
        Assert.Matches(@"^baseline, run \d+: The run takes N below zero at t = [12].* This happens in \d+ of 5,000 runs", warning);
    }

    [Theory]
    [InlineData("", "", "E I")]
    [InlineData("peak = \"I\"", "peak = \"cases\"", "E I")]
    [InlineData("S = { initial = 999 }, E = { initial = 0 }", "S = { initial = 999 }, E = { initial = 5 }", "E I")]
    [InlineData("[outputs]", "waning = { from = \"R\", to = \"S\", rate = \"0.1\" }\n[outputs]", "E I")]
    [InlineData("[outputs]", "birth = { to = \"S\", rate = \"0.01 * (S + E + I + R)\" }\n[outputs]", "E I")]
    [InlineData("[outputs]", "relapse = { from = \"R\", to = \"I\", rate = \"0.1\" }\n[outputs]", "E I R")]
    [InlineData("imports = 0", "imports = 0.1", "")]
    public void The_infected_states_are_found_in_the_equations(string old, string replacement, string expected)
    {
        var model = old.Length == 0 ? Seir : Seir.Replace(old, replacement, StringComparison.Ordinal);

        Assert.Equal(expected, string.Join(' ', Run(model, "simulate.until = 1\nrandom.runs = 1").DyingOut?.States ?? []));
    }

    [Fact]
    public void An_array_is_infected_whole_and_a_small_population_takes_off_sooner()
    {
        var dyingOut = Run(
            """
            time = "continuous"
            indices = { a = ["young", "old"], b = "a" }
            states = { "S[a]" = { initial = 30 }, "I[a]" = { initial = "a == young" }, "H[a]" = { initial = 0 } }
            [transitions]
            "infection[a]" = { from = "S[a]", to = "I[a]", rate = "0.01 * sum(b, I[b])" }
            "admission[a]" = { from = "I[a]", to = "H[a]", rate = "0.2" }
            """,
            "simulate.until = 1\nrandom.runs = 1").DyingOut!;

        Assert.Equal(("I[young] I[old]", 8.0), (string.Join(' ', dyingOut.States), dyingOut.TakeOff));
    }

    [Fact]
    public void A_spec_may_say_what_dying_out_means()
    {
        var sweep = Load(Seir, "simulate = { until = 1, infected_states = [\"I\", \"R\"], take_off = 5 }\nrandom.runs = 1");

        var dyingOut = Sweep.Decode(sweep.JobBytes).Run().Simulation!.DyingOut!;

        Assert.Equal(("I R", 5.0), (string.Join(' ', dyingOut.States), dyingOut.TakeOff));
    }

    [Theory]
    [InlineData("simulate.infected_states = \"attack\"\nrandom.runs = 1", "The model has no state 'attack'.")]
    [InlineData("simulate.take_off = 0\nrandom.runs = 1", "take_off must be a number above 0.")]
    [InlineData("simulate.take_off = 5", "Only a random run can die out")]
    [InlineData("random.runs = 600000\ngrid.r0 = [1, 2]", "600,000 runs at each of 2 points make 1,200,000")]
    public void A_setting_that_cannot_be_used_is_refused_at_its_line(string lines, string cause)
    {
        var fault = Assert.Throws<InputException>(() => Load(Seir, $"simulate.until = 1\n{lines}"));

        Assert.Contains(cause, fault.Message, StringComparison.Ordinal);
        Assert.Contains("spec.toml:3", fault.Message, StringComparison.Ordinal);
    }
}
