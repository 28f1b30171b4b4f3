using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Drawing;

/// <summary>When a formula's draws are made, and which of them are one.</summary>
public sealed class DrawTests
{
    private static readonly ModelDefinition Walk = new() { Name = "walk", States = [new("X", "0", "1")] };

    [Fact]
    public void A_let_has_one_value_in_a_step_wherever_it_is_named()
    {
        var runs = new Runs(
            Walk with
            {
                Lets = [new("born", "Poisson(5 + X)")],
                States = [new("X", "0", "born"), new("Y", "0", "0")],
                Outputs = [new("level", "born"), new("flow", "born", Initial: "0")],
                Events = [new("copy", "3", [new("Y", "born")])],
            },
            rows: 3);

        var gain = runs["X", 3].Zip(runs["X", 2], (after, before) => after - before);
        Assert.True(gain.Distinct().Count() > 10);
        Assert.All(["level", "flow", "Y"], name => Assert.Equal(gain, runs[name, 3]));
    }

    [Fact]
    public void Places_that_look_alike_and_elements_and_terms_of_a_sum_each_draw_on_their_own()
    {
        var runs = new Runs(
            Walk with
            {
                Indices = [new("a") { Count = 3 }],
                Lets = [new("noise[a]", "Normal(0, 1)"), new("one", "Normal(0, 1)")],
                Outputs =
                [
                    new("twice", "Normal(0, 1) - Normal(0, 1)"), new("elements", "sum(a, noise[a])"),
                    new("terms", "sum(a, Normal(0, 1))"), new("shared", "sum(a, one)"),
                ],
            },
            rows: 1,
            count: 4000);

        Assert.All(
            [("twice", 2), ("elements", 3), ("terms", 3), ("shared", 9)], one => Runs.AssertMoments(0, one.Item2, runs[one.Item1, 1]));
    }

    [Fact]
    public void An_initial_draws_once_and_other_initials_see_that_draw()
    {
        var runs = new Runs(
            Walk with { States = [new("S", "100 - I", "0"), new("I", "Binomial(100, 0.5)", "0")], Outputs = [new("seen", "I")] }, rows: 2);

        Assert.True(runs["I", 0].Distinct().Count() > 10);
        Assert.Equal(runs["I", 0], runs["seen", 2]);
        Assert.Equal(runs["I", 0].Select(infected => 100 - infected), runs["S", 0]);
    }

    [Fact]
    public void A_draw_is_made_from_the_states_of_the_first_moment_that_needs_it()
    {
        var runs = new Runs(
            Walk with
            {
                Lets = [new("inFlow", "Binomial(X, 1)"), new("inEvent", "Binomial(X, 1)"), new("inLevel", "Binomial(X + Y, 1)")],
                States = [new("X", "10", "1"), new("Y", "0", "0")],
                Events = [new("copy", "2", [new("Y", "inEvent")])],
                Outputs = [new("flow", "inFlow", Initial: "inFlow"), new("early", "inFlow"), new("late", "inLevel")],
            },
            rows: 2,
            count: 1,
            only: ["early", "late", "Y"]);

        Assert.Equal([10, 11, 12, 24], [runs["early", 0][0], runs["early", 2][0], runs["Y", 2][0], runs["late", 2][0]]);
    }

    [Fact]
    public void What_is_recorded_changes_no_draw()
    {
        var model = Walk with
        {
            States = [new("X", "Poisson(9)", "Poisson(X / 4)"), new("Y", "Poisson(3)", "if(Y > 3, Poisson(2), 1)")],
            Outputs = [new("seen", "Binomial(X, 0.5)")],
        };

        Assert.Equal(new Runs(model, rows: 4)["Y", 4], new Runs(model, rows: 4, only: ["Y"])["Y", 4]);
    }

    [Theory]
    [InlineData("if(X > 0, NegativeBinomial(X, X), 0)")]
    [InlineData("if(X == 0, 0, 1 + if(t > 1, risky, 2 * risky))")]
    [InlineData("if(Poisson(X) > 0, Beta(X, 1), 0)")]
    public void A_draw_that_goes_unused_may_have_any_arguments(string change)
    {
        var runs = new Runs(
            Walk with { Lets = [new("risky", "Poisson(1 / X)")], States = [new("X", "Poisson(1)", "0"), new("Y", "0", change)] }, rows: 3);

        Assert.Null(runs.Fault);
        Assert.Contains(0, runs["X", 0]);
        Assert.Contains(runs["Y", 3], value => value > 0);
    }

    [Fact]
    public void An_event_that_is_not_due_may_have_any_arguments() => Assert.Null(
        new Runs(Walk with { Events = [new("cull", "3", [new("X", "-Binomial(X - 3, 0.5)")])] }, rows: 4).Fault);

    [Theory]
    [InlineData("Binomial(5, X / 2)", "at time 4, in Y, p of Binomial is 1.5, but must be at least 0 and at most 1")]
    [InlineData("if(t > 1, Gamma(mean = 2, sd = 1.5 - X), 0)", "at time 3, in Y, sd of Gamma is -0.5, but must be at least 0")]
    [InlineData("Uniform(X, 1)", "at time 3, in Y, from of Uniform is 2, but must be below to, which is 1")]
    public void An_argument_that_leaves_its_range_is_named_with_its_time_and_value(string change, string fault) =>
        Assert.Equal(fault, new Runs(Walk with { States = [.. Walk.States, new("Y", "0", change)] }, rows: 5).Fault);

    [Theory]
    [InlineData("Gamma(mean = 6, sd = 2)", 6, 4)]
    [InlineData("Gamma(scale = 2, shape = 3)", 6, 12)]
    [InlineData("LogNormal(sd = 1, mean = 4)", 4, 1)]
    [InlineData("Normal(3, sd = 2)", 3, 4)]
    [InlineData("Gamma(mean = 6, sd = 0)", 6, 0)]
    [InlineData("Gamma(mean = 0, sd = 1)", 0, 0)]
    public void Named_arguments_give_the_moments_that_they_say(string draw, double mean, double variance) => Runs.AssertMoments(
        mean, variance, new Runs(Walk with { Outputs = [new("drawn", draw)] }, rows: 1, count: 8000)["drawn", 1]);

    [Fact]
    public void The_means_of_a_model_take_each_draw_at_its_mean_or_centre()
    {
        var model = Walk with
        {
            States = [new("X", "Uniform(2, 6)", "Binomial(X, 0.5) + Cauchy(1, 9) + LogNormal(meanlog = -2, sdlog = 2)")],
        };
        var plan = new Plan(Runs.JobOf(model, rows: 2), new());
        var region = plan.Regions[0];

        var means = new Tracer(new(Simd.Widest), region.Kernels, region.Inputs, plan.Model.Series).Run([[]]).Curve(0, 0);

        Assert.True(plan.Job.IsRandom);
        Assert.Equal([4, 8, 14], means);
    }

    [Fact]
    public void A_parameter_that_only_sets_the_size_of_noise_can_be_swept()
    {
        var model = Walk with { Parameters = [new("size")], Outputs = [new("seen", "Normal(X, size)")] };

        Assert.Equal(2, Sweep.Create(Runs.JobOf(model, rows: 1) with { Grid = [new("size", [1, 2])] }).Grids[0].Combinations);
    }

    [Fact]
    public void A_model_of_curves_alone_may_draw()
    {
        var model = new ModelDefinition { Name = "curve", Time = TimeKind.Continuous, States = [], Outputs = [new("y", "Normal(t, 1)")] };

        var result = Serial.Run(Runs.JobOf(model, rows: 3) with { Random = new() { Runs = 5 } });

        Assert.Equal(5, result.Simulation!.Runs.Select(run => run.Trajectory![0].Values[3]).Distinct().Count());
    }

    [Fact]
    public void A_models_own_names_win_over_the_step_and_the_distributions()
    {
        var model = Walk with
        {
            Parameters = [new("dt", "5"), new("Normal", "2"), new("Gamma", "dt * Normal")],
            States = [new("X", "0", "Gamma"), new("Y", "0", "")],
            Transitions = [new("arrival", null, "Y", "3")],
        };

        var result = Serial.Run(Runs.JobOf(model, rows: 1));

        Assert.False(result.Job.IsRandom);
        Assert.Equal([10, 3], result.Simulation!.Runs[0].Trajectory!.Select(column => column.Values[1]));
    }

    [Fact]
    public void A_random_job_keeps_its_transitions_and_options_in_its_bytes()
    {
        var model = Walk with { Time = TimeKind.Continuous, Transitions = [new("loss", "X", null, "0.1") { About = "gone" }] };
        var options = new RandomOptions { Step = 0.5, Particles = 30, Repeats = 3, Runs = 4, Seed = -5 };

        var read = Sweep.Decode(Sweep.Create(Runs.JobOf(model, rows: 1) with { Random = options }).JobBytes).Job;

        Assert.Equal(options, read.Random);
        Assert.Equal(model.Transitions, read.Model.Transitions);
    }
}
