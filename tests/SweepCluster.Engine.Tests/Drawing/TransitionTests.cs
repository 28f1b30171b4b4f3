using SweepCluster.Engine.Models;
using SweepCluster.Engine.Planning;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Drawing;

public sealed class TransitionTests
{
    private static readonly ModelDefinition Exits = new()
    {
        Name = "exits",
        Time = TimeKind.Continuous,
        States = [new("X", "100", ""), new("A", "0", ""), new("B", "0", ""), new("Born", "0", "")],
        Transitions =
        [
            new("never", "X", "A", "0 * t"), new("first", "X", "A", "0.2"), new("second", "X", "B", "0.3"), new("death", "X", null, "0.5"),
            new("nor", "X", "B", "0"), new("birth", null, "Born", "4"),
        ],
        Outputs = [new("deaths", "death", Initial: "0")],
    };

    private static readonly double Left = 1 - Math.Exp(-2);

    [Theory]
    [InlineData(TimeKind.Continuous)]
    [InlineData(TimeKind.Discrete)]
    public void As_equations_competing_exits_have_their_exact_shares(TimeKind time)
    {
        var model = Exits with { Time = time, Step = time == TimeKind.Continuous ? 0.01 : null };

        var last = Serial.Run(Runs.JobOf(model, rows: 2)).Simulation!.Runs[0].Trajectory!.Select(column => column.Values[2]);

        Assert.Equal(
            [100 * (1 - Left), 20 * Left, 30 * Left, 8, 50 * (Math.Exp(-1) - Math.Exp(-2))], last, (a, b) => Math.Abs(a - b) < 1e-7);
    }

    [Theory]
    [InlineData(TimeKind.Continuous)]
    [InlineData(TimeKind.Discrete)]
    public void At_random_competing_exits_are_multinomial_and_arrivals_are_Poisson(TimeKind time)
    {
        var runs = new Runs(Exits with { Time = time }, rows: 2, count: 4000, step: time == TimeKind.Continuous ? 1.0 / 7 : null);

        foreach (var (state, chance) in new[] { ("X", 1 - Left), ("A", 0.2 * Left), ("B", 0.3 * Left) })
        {
            Runs.AssertMoments(100 * chance, 100 * chance * (1 - chance), runs[state, 2]);
        }

        Runs.AssertMoments(8, 8, runs["Born", 2]);
        Assert.All(Enumerable.Range(0, 4000), run => Assert.Equal(
            100, runs["X", 2][run] + runs["A", 2][run] + runs["B", 2][run] + runs["deaths", 1][run] + runs["deaths", 2][run]));
    }

    [Fact]
    public void Counts_reach_flows_and_other_states_as_whole_numbers_at_any_step()
    {
        var model = Exits with
        {
            Lets = [new("gone", "first + second")],
            States = [.. Exits.States, new("Total", "0", "gone")],
            Outputs = [new("doubled", "if(t < 9, 2 * gone, 0)", Initial: "0"), new("seen", "Binomial(gone * dt, 1) / dt", Initial: "0")],
        };

        var runs = new Runs(model, rows: 1, step: 1.0 / 49);

        Assert.Equal(runs["A", 1].Zip(runs["B", 1], (a, b) => a + b), runs["Total", 1]);
        Assert.Equal(runs["Total", 1].Select(total => 2 * total), runs["doubled", 1]);
        Assert.Equal(runs["Total", 1], runs["seen", 1]);
    }

    [Fact]
    public void States_that_transitions_move_start_and_jump_in_whole_numbers()
    {
        var model = Exits with
        {
            States = [new("X", "10.6", ""), new("A", "0.4", ""), new("Dose", "0.4", "0")],
            Transitions = [new("move", "X", "A", "0 * t")],
            Events = [new("half", "1", [new("X", "-X / 2"), new("A", "X / 2")])],
            Outputs = [],
        };

        var runs = new Runs(model, rows: 1, count: 1);

        Assert.Equal([11, 0, 5, 6, 0.4], [runs["X", 0][0], runs["A", 0][0], runs["X", 1][0], runs["A", 1][0], runs["Dose", 1][0]]);
    }

    [Fact]
    public void A_state_with_a_change_of_its_own_keeps_its_fraction_and_equations_run_beside_the_draws()
    {
        var model = Exits with
        {
            States = [new("X", "3.5", "0.25"), new("W", "1", "-W")],
            Transitions = [new("death", "X", null, "1000")],
        };

        var runs = new Runs(model, rows: 1, count: 1, step: 0.1);

        Assert.Equal(0.75, runs["X", 1][0], 1e-12);
        Assert.Equal(Math.Exp(-1), runs["W", 1][0], 1e-6);
    }

    [Fact]
    public void White_noise_on_a_rate_is_drawn_once_a_step_and_has_the_same_effect_at_any_step()
    {
        var model = Exits with
        {
            Lets = [new("noise", "Gamma(shape = dt / 0.25, scale = 0.25) / dt")],
            Transitions = [new("one", null, "A", "1e9 * noise"), new("other", null, "B", "1e9 * noise")],
            States = [new("A", "0", ""), new("B", "0", "")],
            Outputs = [],
        };

        foreach (var runs in new[] { new Runs(model, rows: 2, count: 4000, step: 1), new Runs(model, rows: 2, count: 4000, step: 0.1) })
        {
            Runs.AssertMoments(2, 0.5, runs["A", 2].Select(count => count / 1e9));
            Assert.Equal(runs["A", 2], runs["B", 2], (a, b) => Math.Abs(a - b) < 1e6);
        }
    }

    [Fact]
    public void A_rate_that_turns_negative_is_named_even_beside_a_larger_one() => Assert.Equal(
        "at time 3, the rate of small is -0.001, but must be at least 0",
        new Runs(
            Exits with
            {
                Time = TimeKind.Discrete,
                States = [new("X", "100", "")],
                Transitions = [new("death", "X", null, "0.1"), new("small", "X", null, "0.001 * (2 - t)")],
            },
            rows: 4).Fault);

    [Fact]
    public void A_state_may_have_hundreds_of_exits()
    {
        var model = Exits with
        {
            Time = TimeKind.Discrete,
            Indices = [new("a") { Count = 400 }],
            States = [new("X", "80200", ""), new("P[a]", "0", "")],
            Transitions = [new("move[a]", "X", "P[a]", "a")],
            Outputs = [],
        };

        var means = Serial.Run(Runs.JobOf(model, rows: 1)).Simulation!.Runs[0].Trajectory!.Select(column => column.Values[1]);

        Assert.Equal(Enumerable.Range(0, 401).Select(count => (double)count), means, (a, b) => Math.Abs(a - b) < 1e-8);
    }

    [Fact]
    public void Ends_follow_the_indices_and_an_element_that_moves_nobody_changes_nothing()
    {
        var model = Exits with
        {
            Indices = [new("k") { Count = 3 }, new("j") { SameAs = "k" }],
            States = [new("I[k]", "100 * (k == 1)", ""), new("R", "0", ""), new("P[k]", "100 * (k == 1)", "")],
            Transitions =
            [
                new("stage[k]", "I[k]", "if(k == last, R, I[k + 1])", "1000"),
                new("ageing[k]", "P[k]", "P[k + 1]", "(k != last) * 1000"),
                new("stay[k, j]", "P[k]", "P[j]", "(k == j) * 1e9"),
            ],
            Outputs = [],
        };

        var runs = new Runs(model, rows: 3, count: 1, step: 1);

        Assert.Equal([100, 0, 100, 100], [runs["I[3]", 2][0], runs["R", 2][0], runs["R", 3][0], runs["P[3]", 3][0]]);
    }

    [Theory]
    [InlineData(0.142857142857143, 7)]
    [InlineData(0.142857142857142, 7)]
    [InlineData(0.1428, 7)]
    [InlineData(0.14, 8)]
    [InlineData(5.0, 1)]
    [InlineData(null, 28)]
    public void A_row_takes_the_steps_that_were_meant_whatever_the_models_tolerance(double? step, int steps)
    {
        var model = Exits with { Unit = TimeUnit.Weeks, Tolerance = 1e-6 };

        var timeline = new Plan(Runs.JobOf(model, rows: 1) with { Random = new() { Step = step } }, new()).Regions[0].Inputs.Timeline;

        Assert.Equal((steps, false), (timeline.StepsPerRow, timeline.IsAdaptive));
    }
}
