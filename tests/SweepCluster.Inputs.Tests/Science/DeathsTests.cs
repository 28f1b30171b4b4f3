using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Tests.Examples;

namespace SweepCluster.Inputs.Tests.Science;

/// <summary>sir-deaths against the values of an independent implementation, and Chow's argument.</summary>
public sealed class DeathsTests
{
    private static PosteriorResult Posterior => ExampleFolder.Result("chow-posterior").Regions[0].Posterior!;

    [Theory]
    [InlineData(0.001, 37.20, 40.455, 0.78)]
    [InlineData(0.01, 31.25, 40.511, 0.45)]
    [InlineData(0.1, 25.33, 40.608, 0.09)]
    public void Each_severity_has_its_checked_lead_likelihood_and_share_infected(double rho, double lead, double loss, double infected)
    {
        var region = ExampleFolder.Run("sir-deaths", ("[0.001, 0.01, 0.1]", $"{rho}"), ("step = 0.01", "step = 0.001")).Regions[0];

        Assert.Equal(lead, region.Best.Value("lead"), 2);
        Assert.Equal(loss, region.Best.Loss, 3);
        Assert.Equal(infected, region.Curves.On("infected", 3, 19), 2);
        Assert.Equal(loss, ExampleFolder.Result("sir-deaths").Regions[0].Profile("rho").LossAt(rho), 0.001);
    }

    [Fact]
    public void Chows_example_draws_100_000_samples_from_chains_that_have_mixed()
    {
        Assert.Equal(100_000, Posterior.Losses.Count);
        Assert.All(Posterior.Marginals, marginal => Assert.True(marginal is { RHat: < 1.02, EffectiveSamples: > 1_000 }, $"{marginal}"));
    }

    [Fact]
    public void Severity_is_left_open_over_more_than_three_powers_of_ten()
    {
        var interval = Posterior.Marginals.Single(marginal => marginal.Prior.Parameter == "severity").Interval;

        Assert.True(interval.High / interval.Low > 1_000, $"{interval}");
        Assert.True(ExampleFolder.Result("chow-posterior").Regions[0].Findings.Single(finding => finding.Allowed == interval).IsOpen);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(25)]
    [InlineData(50)]
    [InlineData(75)]
    public void The_posterior_of_the_delay_is_its_prior(double days)
    {
        var prior = (days <= 50 ? days / 50 : 1 + Math.Log(days / 50)) / (1 + Math.Log(2));

        Assert.Equal(prior, Posterior.Samples.Named("psi").Count(psi => psi <= days) / 100_000.0, 0.03);
    }

    [Fact]
    public void The_growth_rate_is_identified()
    {
        var rates = Posterior.Samples.Named("r0").Zip(Posterior.Samples.Named("infectious_days"), (r0, days) => (r0 - 1) / days)
            .Order().ToList();

        // Integration of the same posterior over a grid, in NumPy, gives this 95 % interval.
        Assert.Equal(0.323, rates[2_500], 0.005);
        Assert.Equal(0.403, rates[97_500], 0.005);
    }
}
