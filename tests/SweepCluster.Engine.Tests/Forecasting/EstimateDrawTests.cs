using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;
using SweepCluster.Testing.Coverage;
using static SweepCluster.Engine.Tests.Forecasting.EstimateForecasts;

namespace SweepCluster.Engine.Tests.Forecasting;

/// <summary>The draws of a plain estimate. Most curves turn into a parameter after the data, so that the forecast shows them.</summary>
public sealed class EstimateDrawTests
{
    // The data say only that a b = 0.1. Under a flat prior, a then has a density of 1 / a from 0.1 on.
    private static readonly Job Ridge = Of("if(t <= 20, a * b, a)", Noisy(20, 0.1, 0.001), new("a", 0, 1), new("b", 0, 1));

    [Theory]
    [InlineData(false, 3)]
    [InlineData(false, 12)]
    [InlineData(true, 1)]
    [InlineData(true, 12)]
    public void They_cover_a_thin_curved_ridge_up_to_its_limits(bool hasIntervals, int seed)
    {
        var job = Ridge with { Optimiser = new() { Starts = 4, Intervals = hasIntervals } };

        var step = (job with { Forecast = job.Forecast! with { Seed = seed } }).Steps()[0];

        // With 500 effective draws, the level of a quartile has a standard error of 0.02.
        AssertQuantiles(level => level, step with { Quantiles = [.. step.Quantiles.Select(a => 1 + Math.Log10(a))] }, tolerance: 0.06);
    }

    [Fact]
    public void They_keep_a_bound_on_a_derived_parameter()
    {
        var job = Ridge with { Model = Ridge.Model with { Parameters = [new("a"), new("b"), new("ratio", "a / b") { Max = 2.5 }] } };

        AssertQuantiles(level => 0.1 * Math.Pow(5, level), job.Steps()[0], tolerance: 0.03);
    }

    [Fact]
    public void Each_value_of_a_list_is_drawn_as_often_as_it_is_likely()
    {
        double[] listed = [0.15, 0.3, 0.9];
        var job = Ridge with { Grid = [new("a", listed)], Estimate = [new("b", 0, 1)], Forecast = new() { Horizon = 1, Paths = 1_000 } };

        var paths = job.Steps()[0].Paths;

        Assert.All(listed, a => Assert.Equal(0.09 / a, paths.Count(path => Math.Abs(path - a) < 0.05) / 1_000.0, 0.05));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_change_that_has_not_come_yet_keeps_the_whole_range_of_its_size_and_every_later_day(bool areShared)
    {
        EstimatedParameter[] change = [new("rise", 10, 20) { Shared = areShared }, new("day", 0, 40) { Shared = areShared }];
        var job = Of("level + if(t > day, rise, 0)", [], [new("level", -1, 1), .. change]) with
        {
            Regions = [RegionOf("Town", Noisy(20, 0, 0.01)), RegionOf("City", Noisy(20, 0, 0.01, seed: 2))],
            Forecast = new() { Horizon = 20, Quantiles = [0.1, 0.25, 0.5, 0.75, 0.9], Paths = 1_000 },
        };

        var steps = job.Steps();

        AssertQuantiles(level => 10 + 10 * level, steps[^1], tolerance: 0.5);
        Assert.All([5, 10, 15], ahead => Assert.Equal(ahead / 20.0, steps[ahead - 1].Paths.Count(path => path > 5) / 1_000.0, 0.08));
    }

    [Fact]
    public void A_shared_parameter_is_as_sure_as_all_regions_make_it()
    {
        // A short series leaves open whether its errors are correlated, which rightly widens the mean's interval.
        double[][] values = [.. Enumerable.Range(1, 8).Select(seed => Noisy(300, 0, 1, seed))];
        var job = Of("if(t <= 300, mean, 1000 * mean)", [], new EstimatedParameter("mean", -1, 1) { Shared = true }) with
        {
            Regions = [.. values.Select((ofRegion, i) => RegionOf($"State {i}", ofRegion))],
        };
        var exact = new Normal(1000 * values.Average(ofRegion => ofRegion.Average()), 1000 / Math.Sqrt(8 * 300));

        AssertQuantiles(exact.InverseCumulativeDistribution, job.Steps()[0], tolerance: 0.4 * exact.StdDev);
    }

    [Fact]
    public void Each_series_narrows_them_by_its_own_errors()
    {
        var (exact, rough) = (Noisy(60, 0, 0.1), Noisy(60, 0, 5, seed: 2));
        var job = Of("if(t <= 60, mean, 1000 * mean)", [], new EstimatedParameter("mean", -5, 5)) with
        {
            Series = [new("y", LossKind.Normal) { Name = "exact", Sd = "1" }, new("y", LossKind.Normal) { Name = "rough", Sd = "1" }],
            Regions = [RegionOf("Town", exact, rough)],
        };
        var mean = new Normal(1000 * exact.Average(), 100 / Math.Sqrt(60));

        AssertQuantiles(mean.InverseCumulativeDistribution, job.Steps()[0], tolerance: 0.7 * mean.StdDev);
    }

    [Fact]
    public void Twenty_parameters_still_give_a_good_sample()
    {
        var names = Enumerable.Range(0, 20).Select(i => $"level{i}").ToList();
        var formula = string.Join(" + ", names.Select((name, i) => $"if(t > {5 * i}, {name}, 0)"));
        var values = Noisy(100, 0, 1);

        var step = Of(formula, values, [.. names.Select(name => new EstimatedParameter(name, -20, 20))]).Steps()[0];

        AssertQuantiles(new Normal(values[^5..].Average(), Math.Sqrt(1.2)).InverseCumulativeDistribution, step, tolerance: 0.4);
    }

    [Fact]
    public void A_poor_sample_is_warned_of()
    {
        // Only the start fits, and no slope leads there.
        var job = Of("abs(a - 0.5) < 1e-12", Noisy(30, 1, 0.01), new EstimatedParameter("a", 0, 1) { Start = 0.5 });

        Assert.Contains("independent ones, so the forecast is rough", Assert.Single(job.Run().Warnings).Message);
    }

    [Fact]
    public void Their_bytes_depend_neither_on_the_width_nor_on_other_regions()
    {
        var job = Estimating.Fits.Towns(2) with { Optimiser = new() { Starts = 2, Intervals = false }, Forecast = new() { Paths = 5 } };
        var apart = job with { Estimate = [.. job.Estimate.Select(one => one with { Shared = false })] };
        var sweep = Sweep.Create(job);

        Assert.Equal(Serial.Tally(sweep).Save(), Serial.Tally(sweep, SimdWidth.Scalar).Save());
        Assert.Equivalent(apart.Run().Forecasts[1], (apart with { Regions = [job.Regions[1]] }).Run().Forecasts[0], strict: true);
    }

    /// <summary>A small, seeded version of the benchmark. With 30 epidemics, the standard errors are about 6 and 2.5 points.</summary>
    [Fact]
    public void Intervals_hold_the_outcomes_of_overdispersed_epidemics_under_a_Poisson_loss()
    {
        var weekly = ForecastCase.All.Single(kind => kind.Key == "overdispersed-weekly");

        var study = new ForecastStudy(weekly, Stage.At, Enumerable.Range(0, 30));

        Assert.InRange(study.Held(0.5).Share, 0.35, 0.65);
        Assert.InRange(study.Held(0.95).Share, 0.88, 1);
    }
}
