using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Tests.Estimating;
using SweepCluster.Testing;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Engine.Tests.Filtering;

/// <summary>The bands and projections of a random fit.</summary>
public sealed class SmoothingTests
{
    private static readonly RandomOptions Quick = new() { Particles = 200, Repeats = 2, Runs = 300 };

    [Fact]
    public void Bands_are_those_of_a_Kalman_smoother_on_the_first_days_in_a_gap_and_ahead()
    {
        var series = new Autoregression(120, seed: 1, isSeen: day => day is < 50 or > 65);

        var region = Fits.One(series.Job with { Random = Quick, Projections = [From(120, until: 150)] });

        var curve = region.Projections[0].Curves[0];
        Assert.Equal(region.Curves[0].Low, curve.Low!.Take(121));
        foreach (var days in new[] { ..20, 50..66, 100..121, 121.. })
        {
            var errors = BandErrors.Of(curve, series.Smoothed(150), days);
            Assert.InRange(errors.Median, 0, 0.15);
            Assert.InRange(errors.Width, 0.9, 1.12);
        }

        var ofCounts = series.Smoothed(150).Select(x => new Normal(x.Mean, double.Hypot(x.StdDev, 1)));
        Assert.InRange(BandErrors.Of(curve with { Low = curve.CountLow, High = curve.CountHigh }, [.. ofCounts], 1..).Width, 0.93, 1.07);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Bands_allow_for_a_parameter_that_is_swept_or_estimated(bool isEstimated)
    {
        var series = new Autoregression(6, seed: 1);
        var job = series.Job with
        {
            Grid = isEstimated ? [] : [Samples.Axis("drift", -1.5, 2, 400)],
            Estimate = isEstimated ? [new("drift", -2, 2.5)] : [],
            Random = Quick with { Runs = 600 },
            Projections = [From(6, until: 30)],
        };

        var region = Fits.One(job);

        var curve = region.Projections[0].Curves[0];
        Assert.Equal(["drift"], region.Filter!.DrawnParameters);
        Assert.InRange(BandErrors.Of(curve, series.Smoothed(30, isDriftKnown: false), 20..).Width, 0.87, 1.13);
        Assert.True(BandErrors.Of(curve, series.Smoothed(30), 20..).Width > 2);
    }

    [Fact]
    public void A_projection_from_within_the_data_changes_each_path_by_its_own_effect_alone()
    {
        var job = new Autoregression(30, seed: 2).Job with
        {
            Random = Quick with { Runs = 40 },
            Projections = [From(10, until: 40), From(10, until: 40, new Change("drift", "drift + 1")), From(5, until: 8)],
        };

        var region = Fits.One(job);

        var (same, changed) = (region.Projections[0].Curves[0], region.Projections[1].Curves[0]);
        var firstChanged = Enumerable.Range(0, 41).First(day => changed.High![day] != same.High![day]);
        Assert.InRange(firstChanged, 10, 11);
        Assert.Equal(10 * (1 - Math.Pow(0.9, 41 - firstChanged)), changed.High![40] - same.High![40], 1e-9);
        Assert.Equal(region.Curves[0].Values.Take(9), region.Projections[2].Curves[0].Values);
        Assert.Equal(1.3, region.Projections[1].Changes[0].Value, 1e-12);
    }

    [Fact]
    public void The_paths_of_a_chaotic_model_are_run_again_to_the_last_digit()
    {
        var random = new Random(1);
        List<double> path = [0.3];
        while (path.Count <= 150)
        {
            path.Add(path[^1] * Math.Exp(3 * (1 - path[^1]) + Normal.Sample(random, 0, 0.05)));
        }

        var region = Fits.One(new()
        {
            Model = new()
            {
                Name = "ricker",
                Parameters = [new("r")],
                States = [new("x", "0.3", "x * exp(r * (1 - x) + Normal(0, 0.05)) - x")],
            },
            Series = [new("x", LossKind.LogNormal) { Sd = "0.1" }],
            Grid = [new("r", [3, 3.01])],
            Regions = [Fits.Numbered("Insects", path.Select((value, day) => new Measurement(day, value)))],
            Random = Quick with { Runs = 20 },
            Projections = [From(150, until: 152, new Change("r", "r / 2"))],
        });

        Assert.All(path.Zip(region.Curves[0].Values), day => Assert.InRange(day.Second / day.First, 0.75, 1.33));
        Assert.Equal(region.Curves[0].Values.Take(150), region.Projections[0].Curves[0].Values.Take(150));
    }

    [Fact]
    public void Counts_at_uneven_times_are_followed_by_a_flow_on_even_rows()
    {
        double[] ends = [0, 1, 2.3, 3.3, 4.3, 6.05];
        var counts = ends.Zip(ends.Skip(1), (from, to) => new Measurement(to, Math.Round(1000 * (to - from))) { Since = from });

        var region = Fits.One(new()
        {
            Model = new()
            {
                Name = "arrivals",
                Time = TimeKind.Continuous,
                States = [new("N", "0", "0")],
                Transitions = [new("arrival", From: null, To: "N", "1000")],
                Outputs = [new("new", "arrival", Initial: "0")],
            },
            Series = [new("new", LossKind.Binomial) { Chance = "0.999" }],
            Regions = [Fits.Numbered("Port", counts)],
            Random = Quick with { Particles = 2000, Runs = 20, Step = 0.5 },
            Projections = [From(6, until: 9)],
        });

        var curve = region.Projections[0].Curves.Single(one => one.Output == "new");
        Assert.All(region.Series[0].Values, value => Assert.InRange(value.Estimated, value.Observed - 2, value.Observed + 4));
        Assert.All(region.Series[0].Values, one => Assert.InRange(one.Observed, one.CountBand!.Value.Low, one.CountBand.Value.High));
        Assert.Equal([0, 1, 2, 3, 4, 5, 6, 7, 8, 9], curve.Times);
        Assert.All(curve.Values.Skip(1), value => Assert.InRange(value, 960, 1040));
    }

    private static Projection From(double time, double until, params Change[] changes) =>
        new($"{time} {until} {changes.Length}", default, default, changes) { FromTime = time, UntilTime = until };
}
