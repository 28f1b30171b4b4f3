using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Tests.Reference;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Searching;

/// <summary>What is worked out from a finished search, against the interpreter and tabled values.</summary>
public sealed class ConclusionTests
{
    [Fact]
    public void The_least_squares_thresholds_of_a_1_percent_region_are_the_checked_ones()
    {
        var regions = new LeastSquaresScale(Observations: 90, Days: 90).Regions(best: 1, axes: 2, level: 0.99);

        Assert.Equal(1.0525, Math.Sqrt(regions.Single(region => region.Method == ConfidenceMethod.ChiSquared).Raw), 4);
        Assert.Equal(1.0537, Math.Sqrt(regions.Single(region => region.Method == ConfidenceMethod.F).Raw), 4);
    }

    [Theory]
    [InlineData(ConfidenceMethod.LikelihoodRatio, 3, 7.8147 / 2)]
    [InlineData(ConfidenceMethod.ProfileLikelihood, 1, 3.8415 / 2)]
    public void A_likelihood_region_holds_the_points_within_half_the_tabled_chi_squared(ConfidenceMethod method, int freedom, double rise)
    {
        var job = Kinds.Close(regions: 1, steps: 9) with { Fit = new() { Loss = LossKind.Poisson } };
        var points = Interpreter.Combinations(job, job.Regions[0])
            .Select(point => (R0: point[0].Value, Loss: new Interpreter(job, job.Regions[0], point).Loss()))
            .ToList();
        var least = points.Min(point => point.Loss);
        var within = points.FindAll(point => point.Loss <= least + rise);

        var found = Serial.Run(job).Regions[0].Confidence.Single(region => region.Method == method);

        Assert.Equal(freedom, found.DegreesOfFreedom);
        Assert.Equal(least + rise, found.Set.Threshold, 1e-4);
        Assert.Equal(within.Count, found.Set.Points);
        Assert.Contains(new Interval("r0", within.Min(point => point.R0), within.Max(point => point.R0)), found.Set.Ranges);
    }

    [Fact]
    public void The_surface_is_the_loss_over_two_axes_with_the_third_at_its_best()
    {
        var job = Samples.Job(regions: 1, steps: 6) with { Report = new() { Surface = ["drop", "r0"] } };

        var found = Serial.Run(job).Regions[0];

        var (x, y, losses) = found.Surface!;
        Assert.Equal(("drop", "r0", 36), (x.Parameter, y.Parameter, losses.Count));
        Assert.Contains(double.NaN, losses);
        foreach (var (cell, loss) in losses.Index())
        {
            AxisValue[] point =
            [
                new("drop", x.Values[cell % 6]),
                new("r0", y.Values[cell / 6]),
                new("recorded", found.Best.Value("recorded")),
                new("population", found.Best.Value("population")),
            ];
            var run = new Interpreter(job, job.Regions[0], point);
            Assert.Equal(run.IsPoint ? run.Loss() : double.NaN, loss, 1e-6);
        }
    }

    [Fact]
    public void The_histogram_holds_the_draws_behind_the_percentile_of_its_profile_value()
    {
        var job = Samples.Job(regions: 1) with
        {
            Grid = [new("r0", [2.47, 2.48, 2.49, 2.5, 2.51, 2.52]), new("drop", [0.3])],
            Bootstrap = new() { Replicates = 1, Permutations = 2_000 },
            Report = new() { Histogram = new("r0", 2.52) },
        };

        var found = Serial.Run(job).Regions[0];

        var histogram = found.Histogram!;
        var rival = found.Profiles[0].Losses[^1];
        Assert.Equal(new("r0", 2.52), histogram.Against);
        Assert.Equal((rival * rival) - (found.Best.Loss * found.Best.Loss), histogram.Observed, 1e-6);
        Assert.Equal(found.Profiles[0].PermutationPercentiles![^1], histogram.Percentile);
        Assert.Equal(histogram.Percentile, histogram.Differences.Count(difference => difference < histogram.Observed) / 20.0, 1e-9);
        Assert.InRange(histogram.Differences.Count(difference => difference < 0), 900, 1_100);
    }

    [Theory]
    [InlineData("2020-05-01", "drop", "drop / 2", null)]
    [InlineData("2020-01-20", "drop", "0", "ends before day 0, and is left out")]
    [InlineData("2020-05-01", "recorded", "7", "makes recorded 7, though it must be at most 1")]
    [InlineData("2020-09-01", "gamma", "1e200", "overflows or is undefined at t = 176 (2020-08-24), first in S")]
    public void A_projection_that_cannot_be_trusted_says_why(string until, string parameter, string formula, string? fault)
    {
        var last = DateOnly.Parse(until, System.Globalization.CultureInfo.InvariantCulture);
        var job =
            Samples.Job(regions: 1, steps: 5) with { Projections = [new("later", last.AddDays(-9), last, [new(parameter, formula)])] };

        var warnings = Serial.Run(job).Regions[0].Warnings.Where(warning =>
            warning.Kind == WarningKind.Projection && warning.Message.StartsWith("The projection", StringComparison.Ordinal));

        Assert.Equal(fault is null ? [] : [$"The projection 'later' {fault}."], warnings.Select(warning => warning.Message));
    }
}
