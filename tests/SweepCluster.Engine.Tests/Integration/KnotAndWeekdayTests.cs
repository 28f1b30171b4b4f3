using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Tests.Estimating;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Integration;

public sealed class KnotAndWeekdayTests
{
    private static readonly ModelDefinition Squares = new()
    {
        Name = "squares",
        Indices = [new("k") { Count = 4 }, new("a") { Groups = ["north", "south"] }, new("d") { Count = 7 }],
        Parameters = [new("level[k]", "k^2"), new("both[a, k]", "a * k^2"), new("effect[d]", "10 * d")],
        States = [],
    };

    [Fact]
    public void An_array_is_read_along_lines_between_its_elements_and_the_ends_hold()
    {
        var model = Squares with
        {
            Lets = [new("doubled[k]", "2 * level[k]")],
            States = [new("Place", "0", "0.5"), new("Held[k]", "k^2", "0")],
            Outputs =
            [
                new("whole", "interpolate(level, t / 2)"), new("slice[a]", "interpolate(both[a, k], t / 2) / a"),
                new("formula", "interpolate(k^2, t / 2)"), new("let", "interpolate(doubled, t / 2) / 2"),
                new("states", "interpolate(Held, Place)"), new("undefined", "interpolate(level, sqrt(-1 - t))"),
            ],
        };

        var curves = DiscreteDelayTests.Run(model, until: 10);

        Assert.All(
            ["whole", "slice[north]", "slice[south]", "formula", "let", "states"],
            name => Assert.Equal([1, 1, 1, 2.5, 4, 6.5, 9, 12.5, 16, 16, 16], curves[name]));
        Assert.All(curves["undefined"], value => Assert.Equal(double.NaN, value));
    }

    [Fact]
    public void Adaptive_steps_end_on_every_knot()
    {
        var model = Squares with
        {
            Time = TimeKind.Continuous,
            Tolerance = 1e-4,
            States = [new("Area", "0", "interpolate(level, (t - 0.1) / 1.3)")],
        };

        Assert.Equal(1.4 + 1.3 * (2.5 + 6.5 + 12.5) + 16 * 1.7, DiscreteDelayTests.Run(model, until: 7)["Area"][^1], 1e-8);
    }

    [Theory]
    [InlineData(TimeKind.Discrete, TimeUnit.Days, null)]
    [InlineData(TimeKind.Continuous, TimeUnit.Days, null)]
    [InlineData(TimeKind.Continuous, TimeUnit.Years, null)]
    [InlineData(TimeKind.Continuous, TimeUnit.Weeks, 1e-7)]
    public void A_days_level_and_its_flow_have_the_weekday_of_its_date(TimeKind time, TimeUnit unit, double? tolerance)
    {
        var model = Squares with { Time = time, Unit = unit, Tolerance = tolerance };
        model = model with { Outputs = [new("level_of_day", "weekday"), new("flow", $"effect[weekday] / {10 * model.DayLength:R}", "7")] };
        var job = new Job { Model = model, Series = [new("flow", LossKind.Rms)], Regions = [Fits.Daily("Town", new double[400])] };

        var curves = Fits.One(job).Curves;

        Assert.Equal(2, curves.Count);
        Assert.All(curves, curve => Assert.All(
            curve.Values.Index(), day => Assert.Equal(((int)curve.Start.AddDays(day.Index).DayOfWeek + 6) % 7 + 1, day.Item, 1e-7)));
    }

    [Fact]
    public void A_simulation_takes_its_weekdays_from_its_start_or_says_what_it_assumes()
    {
        var model = Squares with { Outputs = [new("y", "sum(d, (d == weekday) * d)")] };
        var undated = new Job { Model = model, Simulation = new(2, [new("only", [])]) };

        var assumed = Serial.Run(undated).Simulation!;
        var dated = Serial.Run(undated with { Simulation = undated.Simulation with { Start = new(2024, 2, 29) } }).Simulation!;

        Assert.Equal([7, 1, 2], assumed.Runs[0].Trajectory![^1].Values);
        Assert.Contains("day 1 for a Monday", Assert.Single(assumed.Warnings).Message, StringComparison.Ordinal);
        Assert.Equal([4, 5, 6], dated.Runs[0].Trajectory![^1].Values);
        Assert.Empty(dated.Warnings);
    }

    [Fact]
    public void A_models_own_names_win()
    {
        var model = new ModelDefinition
        {
            Name = "own",
            Indices = [new("kind") { Groups = ["weekday", "weekend"] }],
            Parameters = [new("delayed", "2"), new("interpolate", "3"), new("rate[kind]", "if(kind == weekday, 10, 20)")],
            States = [],
            Outputs = [new("y", "rate[weekday] + delayed * interpolate")],
        };

        var withLet = Squares with { Lets = [new("weekday", "2")], Outputs = [new("y", "effect[weekday]")] };

        Assert.Equal([16, 16], DiscreteDelayTests.Run(model, until: 1)["y"]);
        Assert.Equal([20, 20], DiscreteDelayTests.Run(withLet, until: 1)["y"]);
    }
}
