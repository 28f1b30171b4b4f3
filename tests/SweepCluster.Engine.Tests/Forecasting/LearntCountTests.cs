using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods.Estimate;
using SweepCluster.Engine.Tests.Estimating;
using SweepCluster.Engine.Tests.Estimating.Errors;
using SweepCluster.Testing.Coverage;
using static SweepCluster.Engine.Tests.Forecasting.EstimateForecasts;

namespace SweepCluster.Engine.Tests.Forecasting;

/// <summary>The errors of the counts that a plain estimate forecasts.</summary>
public sealed class LearntCountTests
{
    private static readonly EstimatedParameter Level = new("level", -300, 300);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Few_values_under_the_RMS_give_the_prediction_interval_of_Student(bool isPosterior)
    {
        double[] values = [-1.3, 0.4, 2.1];
        var job = Of("level", values, Level) with { Posterior = isPosterior ? new() { Priors = [], Samples = 4_000, BurnIn = 300 } : null };
        var exact = new StudentT(values.Mean(), values.StandardDeviation() * Math.Sqrt(4.0 / 3), freedom: 2);

        AssertQuantiles(exact.InverseCumulativeDistribution, job.Run().Forecasts[0].Steps[0], tolerance: 0.2 * exact.Scale);
    }

    [Fact]
    public void With_none_to_spare_the_region_is_skipped()
    {
        var result = Of("level + a * t", [1, 2], Level, new("a", 0, 2)).Run();

        Assert.Contains("the size of its errors is unknown", Assert.Single(result.Skipped).Reason);
    }

    [Theory]
    [InlineData(new double[] { 9, 14, 11 })]
    [InlineData(new double[] { 0, 0, 0, 0, 0, 0, 0, 0 })]
    public void A_likelihood_with_few_or_tiny_counts_is_taken_at_its_word_with_a_warning(double[] counts)
    {
        var job = Of("level", counts, new EstimatedParameter("level", 0, 60)) with { Series = [new("y", LossKind.Poisson)] };
        var exact = new NegativeBinomial(1 + counts.Sum(), counts.Length / (counts.Length + 1.0));

        var result = job.Run();

        Assert.Contains("taken at its word", Assert.Single(result.Warnings).Message);
        AssertQuantiles(
            level => Enumerable.Range(0, 99).First(count => exact.CumulativeDistribution(count) >= level),
            result.Forecasts[0].Steps[0],
            tolerance: 1);
    }

    [Theory]
    [InlineData(LossKind.Rms)]
    [InlineData(LossKind.Poisson)]
    public void Overdispersed_counts_are_whole_and_have_their_variance_and_skew(LossKind loss)
    {
        var random = Noises.Seeded(1);
        double Mean(int time) => 100 + 90 * Math.Sin(time / 10.0);
        var counts = Enumerable.Range(1, 600).Select(time => (double)Poisson.Sample(random, Gamma.Sample(random, 3, 3 / Mean(time))));
        var job = Of("level * (1 + 0.9 * sin(t / 10))", counts, new EstimatedParameter("level", 1, 300)) with { Series = [new("y", loss)] };
        var exact = new NegativeBinomial(3, 3 / (3 + Mean(601)));

        var quantiles = (job with { Forecast = new() { Horizon = 1 } }).Steps()[0].Quantiles;

        Assert.All(quantiles, count => Assert.True(double.IsInteger(count) && count >= 0));
        Assert.All(quantiles.Zip(ForecastOptions.HubQuantiles), one => Assert.Equal(
            one.Second, exact.CumulativeDistribution(one.First), 0.15 * Math.Sqrt(one.Second * (1 - one.Second))));
    }

    [Fact]
    public void Log_normal_errors_stay_log_normal()
    {
        var job = Of("level", Noisy(400, 2, 1).Select(Math.Exp), new EstimatedParameter("level", 1, 50)) with
        {
            Series = [new("y", LossKind.LogNormal) { Sd = "0.3" }],
        };

        var step = job.Steps()[0];

        var logs = step with { Quantiles = [.. step.Quantiles.Select(value => Math.Log(value))] };
        AssertQuantiles(new Normal(2, 1).InverseCumulativeDistribution, logs, tolerance: 0.2);
    }

    [Fact]
    public void Correlated_errors_go_on_from_the_last_residual()
    {
        var values = Noisy(400, 0, 0.6);
        for (var i = 1; i < values.Length; i++)
        {
            values[i] += 0.8 * values[i - 1];
        }

        values[^1] = values[^2] + 1.5;

        var steps = Of("level", values, Level).Steps();

        AssertQuantiles(new Normal(0.8 * values[^1], 0.6).InverseCumulativeDistribution, steps[0], tolerance: 0.2);
        AssertQuantiles(new Normal(0.64 * values[^1], 0.77).InverseCumulativeDistribution, steps[1], tolerance: 0.25);
    }

    [Theory]
    [InlineData(0.7, false)]
    [InlineData(0.1, false)]
    [InlineData(0, false)]
    [InlineData(0, true)]
    public void A_weekly_rhythm_goes_on_however_little_the_weekends_report(double ofWeekend, bool areTotals)
    {
        const int Days = 75;
        double Mean(int day) => 100 * Math.Exp(0.01 * day) * (day % 7 is 0 or 6 ? ofWeekend : 1);
        var random = Noises.Seeded(1);
        var counts = Noises.Counted([.. Enumerable.Range(1, Days).Select(Mean)], random);
        var formula = areTotals ? "first * (exp(rate * t) - 1) / rate" : "first * exp(rate * t)";
        var job = Of(formula, [], new("first", 1, 1000), new("rate", 0.001, 0.1)) with
        {
            Regions = [Fits.Daily("Town", areTotals ? ErrorShape.RunningSums(counts) : counts)],
            Forecast = new() { Horizon = 7, Quantiles = [0.025, 0.5, 0.975], RunningTotals = areTotals ? [0] : [] },
        };

        var steps = job.Steps();

        var before = areTotals ? counts.Sum() : 0;
        foreach (var step in steps)
        {
            var expected = areTotals ? Enumerable.Range(Days + 1, step.Horizon).Sum(Mean) : Mean(Days + step.Horizon);
            Assert.Equal(expected, step.Quantiles[1] - before, tolerance: 0.5 + 1.5 * Math.Sqrt(expected));
            Assert.InRange(step.Quantiles[2] - step.Quantiles[0], 3 * Math.Sqrt(expected), 1 + 8 * Math.Sqrt(expected));
        }
    }

    [Fact]
    public void A_weekly_rhythm_goes_on_under_a_log_normal_loss()
    {
        double[] values = [.. Noisy(75, 0, 0.1).Select((error, i) => (i % 7 >= 5 ? 100 : 500) * Math.Exp(error))];
        var job = Of("level", [], new EstimatedParameter("level", 1, 1000)) with
        {
            Series = [new("y", LossKind.LogNormal) { Sd = "0.5" }],
            Regions = [Fits.Daily("Town", values)],
            Forecast = new() { Horizon = 3, Quantiles = [0.5] },
        };

        var medians = job.Steps().Select(step => step.Quantiles[0]);

        Assert.All(medians.Zip([100.0, 100, 500]), one => Assert.Equal(one.Second, one.First, tolerance: 0.1 * one.Second));
    }

    [Fact]
    public void A_weekly_rhythm_that_has_changed_is_warned_of()
    {
        double[] means = [.. Enumerable.Range(0, 49).Select(i => i < 28 && i % 7 >= 5 ? 0.0 : 200)];
        var job = Of("level", [], Level) with { Regions = [Fits.Daily("Town", Noises.Counted(means, Noises.Seeded(1)))] };

        Assert.Contains("has changed over time", Assert.Single(job.Run().Warnings).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_running_total_goes_on_from_the_last_and_its_errors_add_up(bool isDeclared)
    {
        var rises = Array.ConvertAll(Noisy(200, 50, 5), Math.Round);
        var job = Of("level * t", ErrorShape.RunningSums(rises), new EstimatedParameter("level", 1, 100));

        var steps = (job with { Forecast = job.Forecast! with { Horizon = 9, RunningTotals = isDeclared ? [0] : [] } }).Steps();

        AssertQuantiles(new Normal(rises.Sum() + 50, 5).InverseCumulativeDistribution, steps[0], tolerance: 2);
        AssertQuantiles(new Normal(rises.Sum() + 450, 15).InverseCumulativeDistribution, steps[8], tolerance: 9);
    }

    [Fact]
    public void An_exact_fit_forecasts_its_own_curve()
    {
        var values = Enumerable.Range(1, 20).Select(time => 1.5 * Math.Exp(0.1 * time));

        var step = Of("first * exp(rate * t)", values, new("first", 0.1, 10), new("rate", 0, 1)).Run().Forecasts[0].Steps[0];

        AssertQuantiles(_ => 1.5 * Math.Exp(2.1), step, tolerance: 1e-3);
    }

    [Fact]
    public void The_innovations_of_a_process_have_the_squares_that_its_whole_covariance_gives()
    {
        var errors = Noisy(20, 0, 1);
        var shape = new ErrorShape(Noisy(20, 2, 0.3, seed: 2), Noisy(20, 1, 0.1, seed: 3), 0.7);
        var process = new ErrorProcess(shape.Correlation, shape.Correlated, shape.Independent);

        var innovations = Dense.Column(process.Innovations(errors, out _));

        Assert.Equal(Dense.Column(errors) * shape.Covariance().Solve(Dense.Column(errors)), innovations * innovations, 1e-9);
    }
}
