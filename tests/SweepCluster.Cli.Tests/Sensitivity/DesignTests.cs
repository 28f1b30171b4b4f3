using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;
using SweepCluster.Testing.Coverage;
using static SweepCluster.Cli.Tests.Simulating.Simulations;

namespace SweepCluster.Cli.Tests.Sensitivity;

public sealed class DesignTests
{
    private const string OfSeir = """
        simulate = { until = 20, trajectories = 40 }
        sensitivity = { samples = 40, parameters = { r0 = "Uniform(1, 9)", imports = "Exponential(1)" } }

        """;

    private const string Groups = """
        indices.age = ["young", "middle", "old"]
        parameters = { "base[age]" = 1, "size[age]" = { min = 0 }, scale = { default = 1, above = 0 }, spread = 0.1 }
        outputs.y = "scale * (size[young] + size[middle] + size[old])"
        """;

    [Theory]
    [InlineData("")]
    [InlineData("integration.tolerance = 1e-6\n")]
    public void A_run_of_the_design_is_the_simulation_of_its_parameters(string steps)
    {
        var run = Load(Seir, OfSeir + steps).Run().Simulation!.Runs[17];

        var (r0, imports) = (run.Axes[0].Value, run.Axes[1].Value);
        var alone = Run(Seir, FormattableString.Invariant($"simulate.until = 20\ngrid = {{ r0 = {r0}, imports = {imports} }}\n{steps}"));

        Assert.Equal(alone.Runs[0].Summaries, run.Summaries, (a, b) => Math.Abs(a - b) <= 1e-11 * Math.Abs(a));
    }

    [Theory]
    [InlineData("")]
    [InlineData("random.step = 1")]
    public void The_summaries_and_bands_are_those_of_the_trajectories(string random)
    {
        var analysis = Load(Seir, OfSeir + random).Run().Sensitivity!.Analyses[0];

        double[] ends = [.. analysis.Sample.Select(run => run.Trajectory![^1].Values[^1])];
        Assert.Equal(ends, analysis.Sample.Select(run => run.Summaries[^1]));
        Assert.Equal(ends.Order().ElementAt(19), analysis.Bands[^1].Quantiles[2][^1]);
        Assert.Equal(ends.Average(), analysis.Quantities[^1].Spread.Mean, 1e-12);
        Assert.Equal((random == "" ? 160 : 200, 0), (analysis.Runs, analysis.Failed));
        Assert.Equal(1, analysis.Quantities[3].Effects[0].Prcc, 1e-6);
    }

    [Fact]
    public void Each_scenario_and_grid_point_has_an_analysis_with_the_same_points()
    {
        var analyses = Load(Groups, """
            simulate.until = 1
            sensitivity = { samples = 64, parameters.size = "Uniform(base[age], base[age] * (1 + spread))" }
            arrays.base = [1, 2, 3]
            scenario = [{ name = "narrow", scale = [-1, 1, 2] }, { name = "wide", spread = 0.2 }]
            """).Run().Sensitivity!.Analyses;

        Assert.Equal(["narrow (scale = 1)", "narrow (scale = 2)", "wide"], analyses.Select(analysis => analysis.Name));
        Assert.Equal(analyses[0].Sample.Select(run => run.Axes[^1]), analyses[1].Sample.Select(run => run.Axes[^1]));
        Assert.All(
            analyses[0].Sample.Zip(analyses[2].Sample),
            pair => Assert.Equal(2 * (pair.Item1.Axes[^1].Value - 3), pair.Item2.Axes[^1].Value - 3, 1e-12));
        Assert.Equal([6.3, 12.6, 6.6], analyses.Select(analysis => Math.Round(analysis.Quantities[^1].Mean, 1)));
    }

    [Theory]
    [InlineData("arrays.size = [1, 2, 3]\nsensitivity.parameters.\"size[old]\" = \"Poisson(1)\"", "size[old]")]
    [InlineData("grid.\"size[old]\" = 1\nsensitivity.parameters.size = \"Poisson(1)\"", "size[young] size[middle]")]
    public void The_key_that_names_more_groups_decides_whether_an_element_is_uncertain(string keys, string uncertain)
    {
        var job = Load(Groups, $"simulate.until = 1\n{keys}").Job;

        Assert.Equal(uncertain.Split(' '), job.Sensitivity!.Parameters.Select(parameter => parameter.Name));
    }

    [Theory]
    [InlineData("{ distribution = \"Normal(0, 1)\", from = 0 }", 0.7979)]
    [InlineData("{ distribution = \"Poisson(1)\", from = 0.5, to = 2 }", 4.0 / 3)]
    [InlineData("\"Gamma(shape = 0.001, scale = 1e-3)\"", 0)]
    public void A_distribution_keeps_within_its_limits_and_off_a_bound_that_it_touches(string distribution, double mean)
    {
        var analysis = Load(Groups, $"simulate.until = 1\ngrid.size = 1\nsensitivity.parameters.scale = {distribution}").Run().Sensitivity!
            .Analyses[0];

        Assert.Equal(0, analysis.Failed);
        Assert.Equal(mean, analysis.Quantities[^1].Mean / 3, 0.002);
    }

    [Fact]
    public void An_uncertain_delay_has_room_for_its_longest_values()
    {
        var runs = Run(
            """
            time = "discrete"
            parameters.wait = { above = 0 }
            states.N = { initial = 0, change = "delayed(t < 1.5, Gamma(mean = wait, sd = 2))" }
            outputs.arrived = "N"
            """,
            "simulate.until = 150\nsensitivity = { samples = 32, parameters.wait = \"Uniform(3, 90)\" }").Runs;

        double HalfTime(Run run) => run.Trajectory![0].Values.Count(value => value < run.Summaries[^1] / 2);
        Assert.All(runs, run => Assert.Equal(run.Axes[0].Value + 1, HalfTime(run), 2.0));
    }

    [Theory]
    [InlineData("outputs.y = \"sqrt(a) + b\"", "the run overflows or is undefined at t = 1, first in y.")]
    [InlineData("outputs.y = \"Poisson(a) + b\"", "mean of Poisson is -")]
    [InlineData("parameters.c = { default = \"a\", min = 0 }\noutputs.y = \"c + b\"", "but must be at least 0.")]
    public void Failed_runs_are_counted_and_the_first_is_explained(string formulas, string cause)
    {
        var result = Load(
            $"parameters.a = 0\nparameters.b = 0\n{formulas}",
            "simulate.until = 1\nsensitivity = { samples = 256, parameters = { a = \"Uniform(-1, 3)\", b = \"Normal(0, 1)\" } }").Run();

        var analysis = result.Sensitivity!.Analyses[0];
        Assert.Equal((analysis.Runs / 4, 256 * 9 / 16), (analysis.Failed, analysis.Quantities[^1].Samples));
        Assert.StartsWith("With a = -0.", analysis.FirstFailure);
        Assert.Contains(cause, analysis.FirstFailure);
        Assert.Contains("up to 112 of the 256, and so may be biased", Assert.Single(result.Simulation!.Warnings).Message);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public void Tiles_of_any_size_width_and_order_that_pause_at_every_chance_give_the_same_tally(int problem)
    {
        var job = IndexCase.All[problem].Job(samples: 20_003);
        var sweep = Sweep.Create(job, new() { TilePoints = 6_000 });
        var (tally, random, pauses) = (sweep.Begin(), new Random(1), 0);
        ITileRunner[] runners = [sweep.CreateRunner(Simd.Widest), sweep.CreateRunner(SimdWidth.Scalar)];

        for (var open = Enumerable.Range(0, (int)sweep.Phases[0].Tiles).ToList(); open.Count > 0;)
        {
            var tile = open[random.Next(open.Count)];
            var range = new TileRange(0, tile, tile + 1);
            var outcome = runners[random.Next(2)].Run(range, tally.Brief(range), () => false, () => true);
            tally.Merge(outcome.Done, outcome.Partial);
            tally = sweep.Restore(tally.Save());
            pauses += outcome.Done == range && open.Remove(tile) ? 0 : 1;
        }

        Assert.Equal(Serial.Tally(Sweep.Decode(sweep.JobBytes)).Save(), tally.Save());
        Assert.True(pauses > 0 && sweep.Phases[0].Tiles > 16, $"{pauses} pauses in {sweep.Phases[0].Tiles} tiles");
    }

    [Fact]
    public void The_tally_does_not_grow_with_the_runs_and_the_largest_design_is_planned_at_once()
    {
        static int Bytes(int samples) => Serial.Tally(Sweep.Create(IndexCase.Ishigami.Job(samples))).Save().Length;

        Assert.InRange(Bytes(50_000) - Bytes(5_000), 0, 32);
        Assert.InRange(Sweep.Create(IndexCase.Ishigami.Job(Limits.DesignSamples)).Size.Tally, Bytes(5_000), 1 << 20);
    }
}
