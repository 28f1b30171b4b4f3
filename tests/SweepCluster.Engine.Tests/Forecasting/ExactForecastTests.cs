using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Engine.Tests.Forecasting;

/// <summary>Forecasts of random models and posteriors, beside those that are known exactly.</summary>
public sealed class ExactForecastTests
{
    private const int Days = 12;

    private static readonly Autoregression Series = new(Days, seed: 3);
    private static readonly Job Known = Series.Job with { Random = new() { Particles = 2_000, Repeats = 2, Runs = 2 } };

    private static readonly Observation[] Counts = [new(0, 9), new(1, 14), new(2, 11)];

    // Its rate gets a gamma prior with a shape of 2 and a scale of 10.
    private static readonly Job Steady = new()
    {
        Model = new() { Name = "steady", Parameters = [new("rate")], States = [new("x", "rate", "0")] },
        Fit = new() { Loss = LossKind.Poisson },
        Regions = [new() { Name = "Town", Start = new(2020, 3, 1), Observations = Counts }],
        Forecast = new() { Horizon = 2 },
    };

    [Theory]
    [InlineData(Days)]
    [InlineData(Days + 2.5)]
    public void A_random_model_forecasts_as_the_Kalman_filter_does(double origin)
    {
        var forecast = Only(Known with { Forecast = new() { Horizon = 5, Origin = Moment.At(origin) } });

        Assert.Equal(Enumerable.Range((int)origin + 1, 5).Select(day => Moment.At(day)), forecast.Steps.Select(step => step.Date));
        Assert.Equal(Moment.At((int)origin), forecast.HorizonZero);
        AssertNormal(Series.Smoothed(20), forecast, tolerance: 0.08);
    }

    [Fact]
    public void A_grid_adds_what_it_leaves_open_of_a_parameter()
    {
        var job = Known with { Grid = [Samples.Axis("drift", -1, 1.6, 27)], Forecast = new() { Horizon = 15 } };

        AssertNormal(Series.Smoothed(Days + 15, isDriftKnown: false), Only(job), tolerance: 0.1);
    }

    [Fact]
    public void An_estimate_by_iterated_filtering_does_so_too()
    {
        var job = Known with
        {
            Grid = [],
            Estimate = [new("drift", -1, 1.6)],
            Optimiser = new() { Starts = 2 },
            Random = new() { Particles = 300, Repeats = 3, Runs = 200 },
            Forecast = new() { Horizon = 15 },
        };

        AssertNormal(Series.Smoothed(Days + 15, isDriftKnown: false), Only(job), tolerance: 0.2);
    }

    [Fact]
    public void A_sampled_path_carries_its_state_from_step_to_step()
    {
        var exact = Series.Smoothed(Days + 9);

        var steps = Only(Known with { Forecast = new() { Horizon = 9, Paths = 1_000 } }).Steps;

        // Two days' counts share only the state, of which 0.9 is kept.
        var covariance = MathNet.Numerics.Statistics.Statistics.Covariance(steps[7].Paths, steps[8].Paths);
        Assert.Equal(0.9 * exact[Days + 8].Variance, covariance, 0.2);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_gamma_posterior_of_a_Poisson_rate_forecasts_negative_binomial_counts(bool isRandomWalk)
    {
        var job = isRandomWalk
            ? Steady with
            {
                Grid = [new("rate", [10])],
                Posterior = new() { Priors = [new("rate", 0.01, 60, "rate * exp(-0.1 * rate)")], Samples = 4_000, BurnIn = 300 },
            }
            : Steady with { Estimate = [new("rate", 0, double.PositiveInfinity) { Prior = "Gamma(shape = 2, scale = 10)" }] };
        var rate = 0.1 + Counts.Length;
        var exact = new NegativeBinomial(2 + Counts.Sum(one => one.Count), rate / (rate + 1));

        var forecast = Only(job);

        // The quantile of a count is the first whole number that reaches the level.
        Assert.All(forecast.Steps.SelectMany(step => ForecastOptions.HubQuantiles.Zip(step.Quantiles)), one =>
        {
            var (level, count) = one;
            var slack = 0.04 * Math.Sqrt(level * (1 - level));
            Assert.True(double.IsInteger(count));
            Assert.InRange(level, exact.CumulativeDistribution(count - 1) - slack, exact.CumulativeDistribution(count) + slack);
        });
    }

    private static Forecast Only(Job job)
    {
        var result = Sweep.Create(job).Run().Forecast!;
        Assert.Empty(result.Warnings);
        return Assert.Single(result.Forecasts);
    }

    /// <param name="states">By day.</param>
    /// <param name="tolerance">In standard deviations of the count.</param>
    private static void AssertNormal(Normal[] states, Forecast forecast, double tolerance) => Assert.All(forecast.Steps, step =>
    {
        var state = states[(int)step.Date.Number];
        var count = new Normal(state.Mean, double.Hypot(state.StdDev, Autoregression.ErrorSd));
        foreach (var (level, value) in ForecastOptions.HubQuantiles.Zip(step.Quantiles))
        {
            Assert.Equal(count.InverseCumulativeDistribution(level), value, tolerance * count.StdDev);
        }
    });
}
