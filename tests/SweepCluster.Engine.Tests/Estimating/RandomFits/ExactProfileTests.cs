using SweepCluster.Engine.Results;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Estimating.RandomFits;

/// <summary>Iterated filtering and its profiles, against the Kalman filter.</summary>
public sealed class ExactProfileTests
{
    [Fact]
    public void The_estimate_and_every_interval_are_those_of_the_exact_likelihood()
    {
        var job = Autoregression.Job(regions: 1, rows: 30, new("keep", 0, 0.95), new("inflow", 0.5, 30), new("first", -30, 40));
        double Loss(double keep, double inflow, double first) => Autoregression.Loss(job.Regions[0], keep, inflow, noise: 1, first);

        var fit = Serial.Run(job).Regions[0];

        var least = Autoregression.Least(p => Loss(p[0], p[1], p[2]), [0.7, 6, 5]);
        Assert.InRange(Loss(ValueOf(fit, "keep"), ValueOf(fit, "inflow"), ValueOf(fit, "first")) - least, 0, 0.25);
        AssertEnds(fit, "keep", keep => Autoregression.Least(p => Loss(keep, p[0], p[1]), [6, 5]) - least);
        AssertEnds(fit, "lost", lost => Autoregression.Least(p => Loss(1 - lost, p[0], p[1]), [6, 5]) - least);
        AssertEnds(fit, "inflow", inflow => Autoregression.Least(p => Loss(p[0], inflow, p[1]), [0.7, 5]) - least);
        AssertEnds(fit, "first", first => Autoregression.Least(p => Loss(p[0], p[1], first), [0.7, 6]) - least);
        AssertEnds(fit, "level", level => Autoregression.Least(p => Loss(p[0], level * (1 - p[0]), p[1]), [0.7, 5]) - least);
        Assert.All(fit.Findings, finding => Assert.Null(finding.Causes));
        Assert.DoesNotContain(fit.Warnings, warning => warning.Kind == WarningKind.Optimiser);
    }

    [Fact]
    public void An_estimate_on_a_limit_is_found_there_and_the_limit_is_blamed_for_the_ends_that_it_sets()
    {
        // Without its limit, keep would be near 0.6.
        var job = Autoregression.Job(regions: 1, rows: 20, new("keep", 0, 0.4), new("inflow", 0.5, 30));

        var fit = Serial.Run(job).Regions[0];

        Assert.Equal(0.4, ValueOf(fit, "keep"));
        Assert.Equal((IntervalEnd.Data, new IntervalEnd(EndCause.Range, "keep")), (fit.Findings[0].LowEnd, fit.Findings[0].HighEnd));
        Assert.Equal(new(EndCause.Range, "keep"), fit.Findings[1].LowEnd);
    }

    [Fact]
    public void Only_the_size_of_a_draws_noise_is_warned_of_when_its_interval_reaches_a_limit()
    {
        var job = Autoregression.Job(regions: 1, rows: 8, new("keep", 0.55, 0.65), new("noise", 0, 0.3));

        var fit = Serial.Run(job).Regions[0];

        Assert.All(fit.Findings, finding => Assert.True(finding.ReachesLowEnd || finding.ReachesHighEnd));
        Assert.Equal("noise", Assert.Single(fit.Warnings, warning => warning.Kind == WarningKind.Noise).Parameter);
    }

    /// <summary>In a group of more than three, a region's own profile has a quadratic in place of the others.</summary>
    [Theory]
    [InlineData(2)]
    [InlineData(6)]
    public void Shared_and_own_parameters_get_the_intervals_of_the_exact_joint_likelihood(int regions)
    {
        Repository.RequireLongTests();
        var job = Autoregression.Job(
            regions, rows: 25, new("keep", 0, 0.95) { Shared = true }, new("noise", 0, 6) { Shared = true }, new("inflow", 0.5, 30));

        // The loss is a parabola in a region's inflow.
        double Own(int region, double keep, double noise, double? inflow)
        {
            double At(double value) => Autoregression.Loss(job.Regions[region], keep, value, noise, first: 5);
            return inflow is { } held ? At(held) : At(6 - (At(7) - At(5)) / (2 * (At(7) - 2 * At(6) + At(5))));
        }

        double Loss(double keep, double noise, double? lastInflow = null) =>
            Enumerable.Range(0, regions).Sum(region => Own(region, keep, noise, region == regions - 1 ? lastInflow : null));

        var fits = Serial.Run(job).Regions;

        var least = Autoregression.Least(p => Loss(p[0], p[1]), [0.7, 1]);
        var reached = fits.Select((fit, region) => Own(region, ValueOf(fit, "keep"), ValueOf(fit, "noise"), ValueOf(fit, "inflow"))).Sum();
        Assert.InRange(reached - least, 0, 0.5);
        AssertEnds(fits[^1], "keep", keep => Autoregression.Least(p => Loss(keep, p[0]), [1]) - least);
        AssertEnds(fits[^1], "noise", noise => Autoregression.Least(p => Loss(p[0], noise), [0.7]) - least);
        AssertEnds(fits[^1], "inflow", inflow => Autoregression.Least(p => Loss(p[0], p[1], inflow), [0.7, 1]) - least);
        Assert.DoesNotContain(fits[^1].Warnings, warning => warning.Kind == WarningKind.Noise);
        Assert.Equal(fits[0].Findings[0].Allowed, fits[^1].Findings[0].Allowed);
    }

    private static double ValueOf(RegionResult fit, string name) => fit.Estimate!.Parameters.Single(one => one.Parameter == name).Value;

    /// <summary>An exact end has a rise of 1.92. These limits allow an end to be a fifth too near or a quarter too far.</summary>
    private static void AssertEnds(RegionResult fit, string name, Func<double, double> exactRise)
    {
        var set = Assert.Single(fit.Estimate!.Intervals);
        var (_, low, high) = set.Intervals.Single(interval => interval.Parameter == name);
        TestContext.Current.TestOutputHelper?.WriteLine($"{name}: rises of {exactRise(low):F2} and {exactRise(high):F2}");
        Assert.Equal(IntervalMethod.MonteCarloProfile, set.Method);
        Assert.InRange(exactRise(low), 1.25, 3);
        Assert.InRange(exactRise(high), 1.25, 3);
    }
}
