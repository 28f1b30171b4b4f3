using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Tests.Forecasting;

/// <summary>Models whose future is known. Their parameter <c>one</c> is fixed in a random fit, or else pinned by a prior.</summary>
public sealed class ForecastShapeTests
{
    // A Sunday.
    private static readonly DateOnly Start = new(2023, 1, 1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Inputs_weekdays_events_and_delays_reach_the_horizon_of_each_series(bool isRandom)
    {
        var model = new ModelDefinition
        {
            Name = "clock",
            Parameters = [new("one")],
            Inputs = [new("given")],
            Lets = [new("late", "delayed(1000 * (t == 1), Normal(45, 0.01))")],
            States = [new("level", "0", "one")],
            Events = [new("leap", "40", [new("level", "100")])],
            Outputs = [new("weekly", "one * t + late", Initial: "0"), new("daily", "given + weekday", Initial: "0")],
        };
        var region = Dated(
            [.. Enumerable.Range(1, 3).Select(week => new Measurement(7 * week + 3, 0) { Since = 7 * week - 4 })],
            [.. Enumerable.Range(1, 28).Select(day => new Measurement(day, 0))],
            [new(8, 0), new(18, 0), new(28, 0)]);
        region = region with { Inputs = [new("given", [.. Enumerable.Range(0, 31).Select(day => 10.0 * day)])] };

        var forecasts = Run(model, region, Exactly("weekly", "daily", "level"), isRandom, new() { Horizon = 4 }).Forecasts;

        // The first week began before the origin. The input ends on day 30, and day 29 is a Monday.
        AssertMedians([(31, 7 * 28), (38, 7 * 35), (45, 7 * 42), (52, 7 * 49 + 1000)], forecasts[0]);
        AssertMedians([(29, 291), (30, 302), (31, 303), (32, 304)], forecasts[1]);
        AssertMedians([(38, 38), (48, 148), (58, 158), (68, 168)], forecasts[2]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_flow_at_uneven_times_is_added_up_over_its_usual_span(bool isRandom)
    {
        var model = new ModelDefinition
        {
            Name = "flow",
            Time = TimeKind.Continuous,
            Parameters = [new("one")],
            States = [new("level", "0", "2 * one")],
            Outputs = [new("flow", "3 * one", Initial: "0")],
        };
        double[] times = [0, 20.3, 23, 25.9, 28];
        Measurement[] flows = [.. times.Zip(times[1..], (since, time) => new Measurement(time, 0) { Since = since })];
        var region = Dated(flows, [new(25.25, 0), new(27.5, 0)]) with { IsNumbered = true };

        var forecasts = Run(model, region, Exactly("flow", "level"), isRandom, new() { Horizon = 2 }).Forecasts;

        AssertMedians([(30.7, 3 * 2.7), (33.4, 3 * 2.7)], forecasts[0]);
        AssertMedians([(29.75, 59.5), (32, 64)], forecasts[1]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Each_likelihood_gives_its_own_noise_and_totals_go_on_from_the_last_report(bool isRandom)
    {
        var model = new ModelDefinition
        {
            Name = "noises",
            Parameters = [new("one")],
            States = [new("total", "1000", "20 * one"), new("share", "0.2 * one", "0"), new("people", "50", "0")],
        };
        var region = Dated(
            [new(1, 1_100), new(2, 1_140)],
            [new(1, 1_100), new(2, 1_140)],
            [new(0, 20) { Trials = 100 }, new(1, 20) { Trials = 100 }, new(2, 3) { Trials = 10 }],
            [new(1, 1_000), new(2, 1_000)],
            [new(1, 15), new(2, 15)]);
        SeriesOptions[] series =
        [
            new("total", LossKind.Poisson),
            new("total", LossKind.Normal) { Sd = "30" },
            new("share", LossKind.Binomial),
            new("total", LossKind.Normal) { Sd = "0.1 * predicted" },
            new("people", LossKind.Binomial) { Chance = "0.3" },
        ];
        var options = new ForecastOptions { Horizon = 3, Quantiles = [0.01, 0.5, 0.9], Paths = 50, RunningTotals = [0, 1] };

        var forecasts = Run(model, region, series, isRandom, options).Forecasts;

        var last = forecasts.Select(forecast => forecast.Steps[2].Quantiles).ToList();
        Assert.Equal([1_140 + 43, 1_140 + 60, 1_140 + 70], last[0], Within(1));
        Assert.Equal([1_140, 1_200, Normal.InvCDF(1_200, 30 * Math.Sqrt(3), 0.9)], last[1], Within(2));
        Assert.Equal([0.11, 0.2, 0.25], last[2], Within(0.011));
        Assert.Equal(options.Quantiles.Select(level => Normal.InvCDF(1_100, 110, level)), last[3], Within(8));
        Assert.Equal([8, 15, 19], last[4], Within(1));
        Assert.All(forecasts[0].Steps[1].Paths.Zip(forecasts[0].Steps[2].Paths), path => Assert.InRange(path.Second - path.First, 3, 45));
    }

    [Theory]
    [InlineData(0.2, false)]
    [InlineData(0.8, true)]
    public void Paths_that_fail_are_counted_and_too_many_leave_no_forecast(double share, bool isSkipped)
    {
        var model = new ModelDefinition
        {
            Name = "failing",
            Parameters = [new("one")],
            States = [new("luck", "Uniform(0, 1)", "0"), new("x", "5", $"Poisson(if(t == 3 and luck < {share}, -2, 5 * one)) - x")],
        };

        var result = Run(model, Counted(5), [new("x", LossKind.Poisson)], isRandom: true, new());

        var words = isSkipped ? Assert.Single(result.Skipped).Reason : Assert.Single(result.Warnings).Message;
        Assert.Equal(isSkipped ? 0 : 1, result.Forecasts.Count);
        Assert.Equal(100 * share, double.Parse(words.Split(' ')[0], System.Globalization.CultureInfo.InvariantCulture), 4.0);
        Assert.Matches("% of the paths fail .* At time 3, .*of Poisson is -2", words);
    }

    [Fact]
    public void A_posterior_that_overflows_has_no_forecast_and_one_that_is_only_huge_has_one()
    {
        var model = new ModelDefinition { Name = "growth", Parameters = [new("one")], States = [new("x", "1", "9 * one * x")] };
        ForecastResult Until(int horizon) =>
            Run(model, Counted(10), [new("x", LossKind.Poisson)], isRandom: false, new() { Horizon = horizon, Quantiles = [0.5] });

        Assert.Equal(1, Until(40).Forecasts[0].Steps[^1].Quantiles[0] / 1e41, 1e-3);
        Assert.StartsWith("100 % of the paths fail before the end of the forecast. The model overflows", Until(320).Skipped[0].Reason);
    }

    [Fact]
    public void A_last_count_that_no_particle_explains_is_warned_of()
    {
        var model = new ModelDefinition { Name = "walk", Parameters = [new("one")], States = [new("x", "5", "Poisson(one)")] };

        var result = Run(model, Counted(6, 900), [new("x", LossKind.Poisson)], isRandom: true, new());

        Assert.StartsWith("No particle could explain the last observation", Assert.Single(result.Warnings).Message);
    }

    private static Func<double, double, bool> Within(double tolerance) => (expected, found) => Math.Abs(expected - found) <= tolerance;

    /// <summary>The data up to day 28 say nothing, and later counts have next to no noise.</summary>
    private static SeriesOptions[] Exactly(params string[] outputs) =>
        [.. outputs.Select(output => new SeriesOptions(output, LossKind.Normal) { Sd = "if(t > 28, 1e-6, 1e6)" })];

    private static Region Dated(params Measurement[][] series) =>
        new() { Name = "Town", Start = Start, Observations = [], Measurements = series };

    /// <summary>Daily from day 1.</summary>
    private static Region Counted(params double[] counts) => Dated([[.. counts.Select((count, i) => new Measurement(i + 1, count))]]);

    private static ForecastResult Run(ModelDefinition model, Region region, SeriesOptions[] series, bool isRandom, ForecastOptions options)
    {
        var job = new Job { Model = model, Regions = [region], Series = series, Forecast = options };
        job = isRandom
            ? job with
            {
                Model = model with { States = [.. model.States, new("unseen", "Normal(0, 1)", "0") { CanBeNegative = true }] },
                Grid = [new("one", [1])],
                Random = new() { Particles = 500, Repeats = 2, Runs = 2 },
            }
            : job with
            {
                Estimate = [new("one", 0, 2) { Prior = "Normal(1, 1e-7)" }],
                Posterior = PosteriorOptions.ForNuts with { Chains = 2, Samples = 40, BurnIn = 20, UntilMixed = false },
            };
        return Sweep.Create(job).Run().Forecast!;
    }

    private static void AssertMedians((double Time, double Value)[] expected, Forecast forecast)
    {
        var zero = forecast.Origin.IsDate ? Start.DayNumber : 0;
        Assert.Equal(expected.Select(one => one.Time), forecast.Steps.Select(step => step.Date.Number - zero));
        Assert.Equal(expected.Select(one => one.Value), forecast.Steps.Select(step => step.Quantiles[11]), Within(1e-3));
    }
}
