using System.Text.Json;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Tests.Estimating;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Integration;

/// <summary>Delays in whole steps, against convolutions that are written out.</summary>
public sealed class DiscreteDelayTests
{
    private const int Days = 60;
    private const string Generation = "Gamma(shape = 2, scale = 1.5)";

    private static readonly Dictionary<string, Func<double, double>> Delays = new()
    {
        [Generation] = x => Gamma.CDF(2, 1 / 1.5, x),
        ["LogNormal(meanlog = 1.5, sdlog = 0.5)"] = x => LogNormal.CDF(1.5, 0.5, x),
        ["Normal(2, 3)"] = x => Normal.CDF(2, 3, x),
        ["Uniform(4.5, 5.5)"] = x => ContinuousUniform.CDF(4.5, 5.5, x),
        ["Exponential(20)"] = x => Exponential.CDF(0.05, x),
        ["StudentT(8, 6, 2)"] = x => StudentT.CDF(6, 2, 8, x),
        ["Poisson(4)"] = x => Enumerable.Range(0, (int)x + 1).Sum(k => Poisson.PMF(4, k)),
        ["Binomial(6, 0.3)"] = x => Enumerable.Range(0, (int)x + 1).Sum(k => Binomial.PMF(0.3, 6, k)),
        ["NegativeBinomial(6, 3)"] = x => Enumerable.Range(0, (int)x + 1).Sum(k => NegativeBinomial.PMF(3, 1.0 / 3, k)),
    };

    [Fact]
    public void Every_distribution_gives_each_delay_the_chance_around_it()
    {
        var model = Model([.. Delays.Keys.Select((delay, i) => new Output($"y{i}", $"delayed(1 + sin(t), {delay})", "0"))]);

        var curves = Run(model);

        Assert.All(
            Delays.Values.Index(), delay => AssertClose(Convolved(Steps(t => 1 + Math.Sin(t)), delay.Item), curves[$"y{delay.Index}"]));
    }

    [Fact]
    public void The_chances_are_those_of_the_model_in_Stan()
    {
        using var data = JsonDocument.Parse(File.ReadAllText(Repository.SharedPath("priors", "rt", "stan.json")));
        var chances = data.RootElement.GetProperty("w").EnumerateArray().Select(chance => chance.GetDouble());

        var pulse = Run(Model(new Output("y", "delayed(t == 1, Gamma(mean = 8, sd = 4))")))["y"];

        Assert.All(chances.Index(), chance => Assert.Equal(chance.Item, pulse[chance.Index + 1], 1e-13));
        Assert.Equal(1, pulse.Sum(), 1e-14);
    }

    [Fact]
    public void A_delayed_flow_has_one_value_in_flows_levels_changes_events_and_other_delays()
    {
        var model = Model(new("flow", "late", "late"), new("level", "late"), new("twice", "delayed(late, Poisson(4))")) with
        {
            Indices = [new("a") { Count = 2 }],
            Lets = [new("late", $"sum(a, delayed(X[a] / 10, {Generation}))")],
            States = [new("X[a]", "100 * a", "-X[a] / 10"), new("Arrived", "0", "late"), new("Noted", "0", "0")],
            Events = [new("look", "7", [new("Noted", "late")])],
        };
        var expected = Convolved(Steps(t => 30 * Math.Pow(0.9, t - 1)), Delays[Generation]);

        var curves = Run(model);

        AssertClose(expected, curves["flow"]);
        AssertClose(expected, curves["level"]);
        AssertClose(Convolved(expected, Delays["Poisson(4)"]), curves["twice"]);
        Assert.Equal(expected.Sum(), curves["Arrived"][^1], 1e-7);
        Assert.Equal(expected[7], curves["Noted"][^1], 1e-9);
    }

    [Fact]
    public void A_renewal_equation_grows_at_the_rate_of_Euler_and_Lotka()
    {
        var model = Model(new Output("y", "infections", "0")) with
        {
            Lets = [new("infections", $"(t == 1) + 1.8 * delayed(infections, {Generation})")],
        };
        double Offspring(double rate) => Enumerable.Range(0, 200).Sum(d => 1.8 * Chance(Delays[Generation], d) * Math.Exp(-rate * d));

        var infections = Run(model)["y"];

        Assert.Equal(Brent.FindRoot(rate => Offspring(rate) - 1, 0, 1, 1e-13), Math.Log(infections[^1] / infections[^2]), 1e-9);
    }

    [Fact]
    public void Groups_that_infect_each_other_within_a_step_keep_their_equations()
    {
        var model = Model(new Output("y[a]", "infections[a]", "0")) with
        {
            Indices = [new("a") { Count = 3 }, new("b") { SameAs = "a" }],
            Lets =
            [
                new("infections[a]", "(t == a) + S[a] * (1 - exp(-sum(b, (a + 2 * b) / 6000 * delayed(infections[b], Exponential(2)))))"),
            ],
            States = [new("S[a]", "1000", "-infections[a]")],
        };

        var curves = Run(model);

        double[][] pressure = [.. Enumerable.Range(1, 3).Select(b => Convolved(curves[$"y[{b}]"], x => Exponential.CDF(0.5, x)))];
        double Force(int a, int t) => Enumerable.Range(1, 3).Sum(b => (a + 2.0 * b) / 6000 * pressure[b - 1][t]);
        Assert.All(Enumerable.Range(1, 3), a => AssertClose(
            Steps(t => (t == a ? 1 : 0) + curves[$"S[{a}]"][t - 1] * (1 - Math.Exp(-Force(a, t)))), curves[$"y[{a}]"]));
        Assert.InRange(curves["S[1]"][^1], 10, 500);
    }

    [Fact]
    public void Feedback_that_cannot_settle_within_a_step_has_no_value()
    {
        var model = Model(new Output("y", "x", "0")) with { Lets = [new("x", "1 + 3 * delayed(x, Exponential(1))")] };

        Assert.Equal(double.NaN, Run(model)["y"][1]);
    }

    [Fact]
    public void A_branching_process_has_the_mean_of_its_renewal_equation_with_no_delay_of_zero()
    {
        var model = Model(new Output("y", "infections", "0")) with
        {
            Lets = [new("infections", $"Poisson(50 * (t == 1) + 1.5 * delayed(infections, {Generation}))")],
        };
        var means = new double[13];
        for (var t = 1; t < means.Length; t++)
        {
            double Waited(int d) => Chance(Delays[Generation], d) + (d == 1 ? Chance(Delays[Generation], 0) : 0);
            means[t] = (t == 1 ? 50 : 0) + 1.5 * Enumerable.Range(1, t).Sum(d => Waited(d) * means[t - d]);
        }

        var simulation = new SimulationOptions(12, [new("only", [])]) { Trajectories = 2000 };
        var runs = Serial.Run(new() { Model = model, Random = new() { Runs = 2000 }, Simulation = simulation }).Simulation!.Runs;
        double[] last = [.. runs.Select(run => run.Trajectory!.Single(column => column.Name == "y").Values[^1])];

        Assert.Equal(means[^1], last.Average(), 0.02 * means[^1]);
        Assert.True(last.Distinct().Count() > 30);
    }

    [Fact]
    public void A_warm_up_fills_a_delay_before_day_zero()
    {
        var model = Model(new Output("y", "late", "late")) with { WarmUp = "10", Lets = [new("late", $"delayed(t == -3, {Generation})")] };

        AssertClose([.. Enumerable.Range(0, Days + 1).Select(t => Chance(Delays[Generation], t + 3))], Run(model)["y"]);
    }

    [Fact]
    public void A_swept_delay_is_as_long_as_its_longest_value_needs()
    {
        var model = Model(new Output("y", "delayed(t == 1, Exponential(mean))")) with { Parameters = [new("mean")] };
        var job = new Job { Model = model, Grid = [new("mean", [1, 9])], Simulation = new(400, [new("only", [])]) };

        var pulse = Serial.Run(job).Simulation!.Runs[1].Trajectory!.Single(column => column.Name == "y").Values;

        Assert.All(Enumerable.Range(0, 399), d => Assert.Equal(Chance(x => Exponential.CDF(1.0 / 9, x), d), pulse[d + 1], 1e-9));
    }

    [Fact]
    public void What_is_under_way_keeps_its_delay_when_a_projection_changes_it()
    {
        var model = Model(new Output("y", "scale * delayed(1, Poisson(mean))", "0")) with { Parameters = [new("scale"), new("mean", "4")] };
        var job = new Job
        {
            Model = model,
            Grid = [new("scale", [1, 2])],
            Series = [new("y", LossKind.Rms)],
            Regions = [Fits.Daily("Town", [0, 0, 0, 0, 1, 1])],
            Projections = [new("slower", new(2020, 3, 11), new(2020, 4, 30), [new("mean", "30")])],
        };
        var before = Convolved(Steps(t => t < 10 ? 1 : 0), Delays["Poisson(4)"]);
        var after = Convolved(Steps(t => t < 10 ? 0 : 1), x => Poisson.CDF(30, Math.Floor(x)));

        AssertClose([.. before.Zip(after, (a, b) => a + b)], Fits.One(job).Projections[0].Curves[0].Values);
    }

    internal static Dictionary<string, IReadOnlyList<double>> Run(ModelDefinition model, int until = Days) =>
        Serial.Run(new() { Model = model, Simulation = new(until, [new("only", [])]) })
            .Simulation!.Runs[0].Trajectory!.ToDictionary(column => column.Name, column => column.Values);

    private static ModelDefinition Model(params Output[] outputs) => new() { Name = "delays", States = [], Outputs = outputs };

    private static double[] Steps(Func<int, double> flow) => [0, .. Enumerable.Range(1, Days).Select(flow)];

    private static double Chance(Func<double, double> upTo, int steps) => upTo(steps + 0.5) - (steps == 0 ? 0 : upTo(steps - 0.5));

    private static double[] Convolved(IReadOnlyList<double> flow, Func<double, double> upTo)
    {
        double[] chances = [.. flow.Select((_, d) => Chance(upTo, d))];
        return [.. flow.Select((_, t) => Enumerable.Range(0, t + 1).Sum(d => chances[d] * flow[t - d]))];
    }

    private static void AssertClose(double[] expected, IReadOnlyList<double> actual) =>
        Assert.All(expected.Index(), day => Assert.Equal(day.Item, actual[day.Index], 5e-9 * expected.Max()));
}
