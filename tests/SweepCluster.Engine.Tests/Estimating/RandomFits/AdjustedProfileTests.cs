using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Methods;

namespace SweepCluster.Engine.Tests.Estimating.RandomFits;

public sealed class AdjustedProfileTests
{
    private static readonly double[] Places = [.. Enumerable.Range(0, 21).Select(i => -2.6 + 0.26 * i)];

    [Fact]
    public void With_no_noise_it_is_the_profile_likelihood()
    {
        var profile = Of(x => 7 + x * x / 2);

        Assert.Equal(profile.PlainRise, profile.Rise, 1e-6);
        Assert.Equal(-1.96, profile.Low.Place, 1e-3);
        Assert.Equal(1.96, profile.High.Place, 1e-3);
        Assert.Equal(2 * Normal.CDF(0, 1, -2.6), profile.PValueOf(0), 1e-6);
    }

    [Fact]
    public void With_noisy_losses_the_raised_cut_off_keeps_the_coverage()
    {
        // The truth is a standard normal draw away from the top of the exact profile.
        var random = new Random(1);
        var profiles = Enumerable.Range(0, 400).Select(_ => Of(x => x * x / 2 + Normal.Sample(random, 0, 0.6), noise: 0.6)).ToList();

        var coverage = profiles.Average(profile => Normal.CDF(0, 1, profile.High.Place) - Normal.CDF(0, 1, profile.Low.Place));
        Assert.InRange(coverage, 0.945, 0.965);
        Assert.All(profiles, profile => Assert.True(profile.Rise > profile.PlainRise));
    }

    [Fact]
    public void A_search_that_failed_is_left_out()
    {
        var profile = Of(x => x * x / 2 + (x == Places[15] ? 4 : 0), noise: 0.1);

        Assert.False(profile.Uses(15));
        Assert.Equal(1.96, profile.High.Place, 1e-3);
    }

    [Fact]
    public void A_flat_side_is_open_and_a_cliff_ends_just_past_its_edge()
    {
        var profile = Of(x => x < 1 ? 0 : 500);

        Assert.Equal(new(Places[0], IsOpen: true), profile.Low);
        Assert.False(profile.High.IsOpen);
        Assert.InRange(profile.High.Place, Places[13], Places[13] + 0.03);
    }

    [Fact]
    public void A_few_points_are_joined_as_a_parabola_would_join_them()
    {
        var profile = new AdjustedProfile([-3, 0, 3, 4], [4.5, 0, 4.5, double.NaN], level: 0.95);

        Assert.Equal(1.96, profile.High.Place, 1e-3);
    }

    private static AdjustedProfile Of(Func<double, double> loss, double noise = 0.5) => new(Places, [.. Places.Select(loss)], 0.95, noise);
}
