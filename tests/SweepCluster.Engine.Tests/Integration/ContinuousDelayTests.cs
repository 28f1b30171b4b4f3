using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Integration;

/// <summary>Delays in continuous time, against quadrature, a chain of stages and the rate of Euler and Lotka.</summary>
public sealed class ContinuousDelayTests
{
    private const int Days = 50;

    private static readonly Dictionary<string, Func<double, double>> Delays = new()
    {
        ["Gamma(mean = 8, sd = 4)"] = x => Gamma.CDF(4, 0.5, x),
        ["Gamma(shape = 0.6, scale = 5)"] = x => Gamma.CDF(0.6, 0.2, x),
        ["LogNormal(meanlog = 1.5, sdlog = 0.8)"] = x => LogNormal.CDF(1.5, 0.8, x),
        ["Exponential(0.5)"] = x => Exponential.CDF(2, x),
        ["Uniform(5, 9)"] = x => ContinuousUniform.CDF(5, 9, x),
        ["Normal(15, 0.3)"] = x => Normal.CDF(15, 0.3, x),
        ["Normal(3, 2)"] = x => Normal.CDF(3, 2, x),
    };

    public static TheoryData<string> Names => [.. Delays.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_wave_comes_out_as_its_convolution_and_never_below_zero(string delay)
    {
        // By parts, the convolution is the integral of the wave's slope times the distribution function.
        static double Slope(double t) => -(t - 20) / 12.5 * Math.Exp(-Math.Pow((t - 20) / 5, 2));
        double Exact(int t) =>
            Enumerable.Range(0, t).Sum(day => GaussLegendreRule.Integrate(a => Slope(t - a) * Delays[delay](a), day, day + 1, 32));

        var wave = Run(Model(new Output("y", $"delayed(exp(-((t - 20) / 5)^2), {delay})")))["y"];

        Assert.All(wave.Index(), day => Assert.Equal(Exact(day.Index), day.Item, 3e-4));
        Assert.All(wave, value => Assert.True(value >= 0));
    }

    [Fact]
    public void An_Erlang_delay_is_its_chain_of_stages_and_the_error_falls_as_the_fourth_power_of_the_step()
    {
        double[] errors = [ErrorOfChain(step: 0.25, null), ErrorOfChain(step: 0.125, null), ErrorOfChain(step: 0.0625, null)];

        Assert.InRange(errors[0], 0, 1e-5);
        Assert.InRange(errors[0] / errors[1], 12, 100);
        Assert.InRange(errors[1] / errors[2], 12, 100);
    }

    [Theory]
    [InlineData(1e-7, 1e-5)]
    [InlineData(1e-9, 5e-7)]
    public void Adaptive_steps_follow_the_chain_more_closely_at_a_finer_tolerance(double tolerance, double error) =>
        Assert.InRange(ErrorOfChain(step: null, tolerance), 0, error);

    [Fact]
    public void A_renewal_equation_grows_at_the_rate_of_Euler_and_Lotka()
    {
        var model = Model(new Output("y", "infections", "0")) with
        {
            Lets = [new("infections", "(t < 1) + 2 * delayed(infections, Gamma(shape = 1.5, scale = 3))")],
        };

        var infections = Run(model)["y"];

        Assert.Equal((Math.Pow(2, 1 / 1.5) - 1) / 3, Math.Log(infections[^1] / infections[^2]), 1e-5);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1e-7)]
    public void A_flow_of_either_sign_goes_through_a_warm_up_and_two_delays(double? tolerance)
    {
        var model = Model(new Output("y", "delayed(delayed(-1, Exponential(3)), Exponential(3))"));

        var values = Run(model with { WarmUp = "4.3", Tolerance = tolerance })["y"];

        Assert.All(values.Index(), day => Assert.Equal(-Gamma.CDF(2, 1.0 / 3, day.Index + 4.3), day.Item, 2e-4));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1e-7)]
    public void A_sudden_flow_through_a_sharp_delay_arrives_whole_and_gets_a_warning(double? tolerance)
    {
        var model = Model(new Output("y", "delayed(t < 10, Uniform(12, 13))", "0")) with { Tolerance = tolerance };

        var simulation = Serial.Run(new() { Model = model, Simulation = new(Days, [new("only", [])]) }).Simulation!;

        Assert.Equal(10, simulation.Runs[0].Trajectory!.Single(column => column.Name == "y").Values.Sum(), 0.1);
        Assert.Equal([WarningKind.IntegrationStep], simulation.Warnings.Select(warning => warning.Kind));
    }

    [Fact]
    public void Each_random_run_delays_the_very_counts_that_it_drew()
    {
        var model = Model(new Output("y", "delayed(onset, Gamma(mean = 4, sd = 2))", "0")) with
        {
            States = [new("E", "200", ""), new("I", "0", "")],
            Transitions = [new("onset", "E", "I", "0.5 * (t < 2)")],
        };
        var job = new Job { Model = model, Random = new() { Runs = 8 }, Simulation = new(Days, [new("only", [])]) };

        var runs = Serial.Run(job).Simulation!.Runs
            .Select(run => run.Trajectory!.ToDictionary(one => one.Name, one => one.Values)).ToList();

        Assert.All(runs, run => Assert.Equal(run["I"][^1], run["y"].Sum(), 1e-3));
        Assert.True(runs.DistinctBy(run => run["I"][^1]).Count() > 3);
    }

    private static ModelDefinition Model(params Output[] outputs) =>
        new() { Name = "delays", Time = TimeKind.Continuous, States = [], Outputs = outputs };

    private static Dictionary<string, IReadOnlyList<double>> Run(ModelDefinition model) => DiscreteDelayTests.Run(model, Days);

    /// <summary>The greatest difference between two epidemics, as a share of their peak. The delay is their latent period.</summary>
    private static double ErrorOfChain(double? step, double? tolerance)
    {
        var epidemic = Model(new Output("y", "onsets", "0")) with
        {
            Indices = [new("k") { Count = 4 }],
            States = [new("S", "9990", "-infections"), new("I", "10", "onsets - I / 3")],
            Lets = [new("infections", "2 * S * I / 10000")],
        };
        var chain = epidemic with
        {
            Tolerance = 1e-12,
            Lets = [.. epidemic.Lets, new("onsets", "E[last] / 2")],
            States = [.. epidemic.States, new("E[k]", "0", "if(k == first, infections, E[k - 1] / 2) - E[k] / 2")],
        };
        var delayed = epidemic with
        {
            Step = step,
            Tolerance = tolerance,
            Lets = [.. epidemic.Lets, new("onsets", "delayed(infections, Gamma(shape = 4, scale = 2))")],
        };
        var exact = Run(chain)["y"];
        return exact.Zip(Run(delayed)["y"], (a, b) => Math.Abs(a - b)).Max() / exact.Max();
    }
}
