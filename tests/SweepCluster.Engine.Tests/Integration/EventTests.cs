using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Tests.Reference;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Integration;

/// <summary>Doses that decay, whose sum is known exactly.</summary>
public sealed class EventTests
{
    private const int Days = 12;

    private static readonly ModelDefinition Doses = new()
    {
        Name = "doses",
        Time = TimeKind.Continuous,
        Tolerance = 1e-10,
        Parameters = [new("when"), new("gap", "100")],
        States = [new("X", "0", "-0.3 * X")],
        Outputs = [new("level", "X")],
        Events = [new("dose", "when", [new("X", "10")]) { Every = "gap" }],
    };

    [Theory]
    [InlineData(0, 100)]
    [InlineData(2.37, 100)]
    [InlineData(3, 2)]
    [InlineData(0.1, 0.1)]
    [InlineData(-2.5, 1.25)]
    [InlineData(13, 1)]
    public void Adaptive_steps_meet_each_event_at_its_time(double when, double gap) =>
        AssertLevels(Doses, when, gap, day => Times(when, gap).Where(time => time >= 0).Sum(time => Left(time, day)), 1e-7);

    [Theory]
    [InlineData(0, 100)]
    [InlineData(2.37, 100)]
    [InlineData(0.3, 0.3)]
    [InlineData(0, 0.25)]
    public void Fixed_steps_put_an_event_at_the_end_of_its_step(double when, double gap) => AssertLevels(
        Doses with { Tolerance = null },
        when,
        gap,
        day => Times(when, gap).Sum(time => Left(Math.Ceiling(4 * time) / 4, day)),
        1e-4);

    [Fact]
    public void In_discrete_time_an_event_follows_its_days_change() => AssertLevels(
        Doses with { Tolerance = null, Time = TimeKind.Discrete },
        2,
        2.5,
        day => Times(2, 2.5).Where(time => time <= day).Sum(time => 10 * Math.Pow(0.7, day - Math.Ceiling(time))),
        1e-12);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Events_take_place_in_a_warm_up_and_a_delayed_output_sees_them_late(bool isAdaptive) => AssertLevels(
        Doses with
        {
            Tolerance = isAdaptive ? 1e-10 : null,
            WarmUp = "4",
            WarmUpSteps = 10,
            Outputs = [new("level", "X") { Delay = "1.5" }],
        },
        -4,
        1.75,
        day => Times(-4, 1.75).Sum(time => Left(time, day - 1.5)),
        isAdaptive ? 1e-7 : 1e-4);

    [Fact]
    public void One_events_changes_see_the_same_states_and_the_next_event_sees_the_outcome()
    {
        var model = Doses with
        {
            States = [new("X", "1", "0"), new("Y", "5", "0")],
            Events = [new("swap", "when", [new("X", "Y - X"), new("Y", "X - Y")]), new("double", "when", [new("X", "X")])],
        };

        var columns = Run(model, 1.5, 1);

        Assert.Equal([1, 1, 10, 10], columns.Named("X").Take(4));
        Assert.Equal([5, 5, 1, 1], columns.Named("Y").Take(4));
    }

    [Fact]
    public void A_swept_time_is_found()
    {
        var best = Serial.Run(FitOf(4.3) with { Grid = [Samples.Axis("when", 3.1, 4.9, 19)] }).Regions[0].Best;

        Assert.Equal(4.3, best.Value("when"), 1e-9);
        Assert.InRange(best.Loss, 0, 1e-7);
    }

    [Fact]
    public void Repeats_that_fixed_steps_would_skip_are_refused() => Assert.Contains(
        "between repeats of dose", Assert.Throws<JobException>(() => Run(Doses with { Tolerance = null }, 0, 0.1)).Message);

    [Theory]
    [InlineData("t", "X", "cannot depend on 't'")]
    [InlineData("1", "Z", "no state 'Z'")]
    [InlineData("1", "when", "no state 'when'")]
    public void A_wrong_event_is_refused(string at, string state, string words) => Assert.Contains(
        words,
        Assert.Throws<JobException>(() => ModelChecker.Check(Doses with { Events = [new("e", at, [new(state, "1")])] })).Message);

    private static Job FitOf(double when) => new()
    {
        Model = Doses,
        Regions =
        [
            new()
            {
                Name = "Town",
                Start = new(2020, 3, 1),
                Observations = [.. Enumerable.Range(1, Days).Select(day => new Observation(day, Left(when, day)))],
            },
        ],
    };

    private static IEnumerable<double> Times(double when, double gap) =>
        Enumerable.Range(0, 200).Select(i => Math.Round(when + (i * gap), 9));

    private static double Left(double given, double now) => given <= now ? 10 * Math.Exp(-0.3 * (now - given)) : 0;

    private static IReadOnlyList<Results.Column> Run(ModelDefinition model, double when, double gap) =>
        Serial.Run(new() { Model = model, Simulation = new(Days, [new("only", [new("when", [when]), new("gap", [gap])])]) })
            .Simulation!.Runs[0].Trajectory!;

    private static void AssertLevels(ModelDefinition model, double when, double gap, Func<int, double> expected, double closeness) =>
        Assert.All(Run(model, when, gap).Named("level").Index(), day => Assert.Equal(expected(day.Index), day.Item, closeness));
}
