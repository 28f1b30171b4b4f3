using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Tests.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Science;

/// <summary>Posteriors that are known exactly. The model's one output is its parameter x.</summary>
public sealed class ConjugateTests : IDisposable
{
    private const string Measured = "loss = \"normal\"\nsd = 1";

    private readonly SpecFolder folder = new();

    [Fact]
    public void Poisson_counts_under_a_gamma_prior_give_a_gamma_posterior_and_a_negative_binomial_band()
    {
        var region = Run("loss = \"poisson\"", "x = { prior = \"Gamma(shape = 3, scale = 2)\" }", "A,1,4", "A,2,1", "A,3,2").Regions[0];

        // The shape is 3 + 7 and the rate 1/2 + 3. A new count is 0 with a chance of 8 %, over 6 with 4.7 %, and over 7 with 2.1 %.
        Is(region, "x", 10 / 3.5, Math.Sqrt(10) / 3.5);
        Assert.Equal(0, region.Series[0].Values[0].CountBand!.Value.Low);
        Assert.InRange(region.Series[0].Values[0].CountBand!.Value.High, 7, 8);
        Assert.Equal(region.Posterior!.Marginals[0].Median, region.Best.Parameters[0].Value);
        Assert.Equal(region.Posterior.Marginals[0].Median, region.Curves[0].Values[1], 0.1);
        Assert.Null(region.Estimate);
    }

    [Fact]
    public void Binomial_counts_under_a_beta_prior_give_a_beta_posterior()
    {
        var result = Run("loss = \"binomial\"\ntrials_column = \"tests\"", "x = { prior = \"Beta(2, 3)\" }", "A,1,1", "A,2,0");

        Is(result.Regions[0], "x", 3.0 / 25, Math.Sqrt(3.0 * 22 / (25 * 25 * 26)));
    }

    [Fact]
    public void Regions_that_share_nothing_each_weigh_their_own_data_against_the_prior()
    {
        var result = Run(Measured, "x = { prior = \"Normal(0, width)\" }\n[grid]\nwidth = 0.5", "A,1,2", "A,2,1", "B,1,-40");

        Is(result.Regions[0], "x", 3.0 / 6, Math.Sqrt(1.0 / 6));
        Is(result.Regions[1], "x", -40.0 / 5, Math.Sqrt(1.0 / 5));
        Assert.Equal([false, true], result.Regions.Select(region => region.Warnings.Any(warning => warning.Kind == WarningKind.Prior)));
    }

    [Fact]
    public void Pooled_regions_hold_the_same_joint_draws()
    {
        const string Priors = "x = { prior = \"Normal(mu, 1)\" }\nmu = { prior = \"Normal(0, 2)\", shared = true }";

        var regions = Run(Measured, Priors, "A,1,4", "B,1,-1").Regions;
        var (a, b) = (regions[0], regions[1]);

        // Each value measures mu with a variance of 2, so its precision is 1/4 + 1. Given mu, x is half-way to its value.
        Is(a, "mu", 1.2, Math.Sqrt(0.8));
        Is(a, "x", (4 + 1.2) / 2, Math.Sqrt(0.5 + 0.2));
        Is(b, "x", (-1 + 1.2) / 2, Math.Sqrt(0.5 + 0.2));
        Assert.Equal(Samples(a, "mu"), Samples(b, "mu"));
        Assert.Equal(0.2, Samples(a, "x").Covariance(Samples(b, "x")), 0.05);
    }

    [Fact]
    public void A_prior_that_a_limit_cuts_off_is_not_scaled_up_again()
    {
        const string Priors = "x = { from = 0, prior = \"Normal(mu, 1)\" }\nmu = { prior = \"Normal(0, 1)\" }";

        var region = Run("loss = \"normal\"\nsd = 1e6", Priors, "A,1,0").Regions[0];

        // The density of mu is φ(mu) Φ(mu), which is skew normal.
        Is(region, "mu", 1 / Math.Sqrt(Math.PI), Math.Sqrt(1 - (1 / Math.PI)));
    }

    [Fact]
    public void A_support_may_depend_on_another_parameter()
    {
        const string Priors = "x = { prior = \"Uniform(0, b)\" }\nb = { prior = \"Gamma(shape = 2, scale = 1)\" }";

        var region = Run("loss = \"normal\"\nsd = 0.5", Priors, "A,1,3").Regions[0];

        // The density of b is exp(-b) Φ((b - 3) / 0.5): that of an exponential value plus a normal one with a mean of 3 - 0.5².
        Is(region, "b", 3.75, Math.Sqrt(1.25));
    }

    [Fact]
    public void A_written_density_serves_a_shared_parameter()
    {
        const string Priors = """
            x = { from = 0, to = 100, shared = true }
            [posterior.priors]
            x = { from = 0, to = 100, density = "x^2 * exp(-x / 2)" }
            """;

        var result = Run("loss = \"poisson\"", Priors, "A,1,4", "A,2,1", "B,1,2");

        Is(result.Regions[1], "x", 10 / 3.5, Math.Sqrt(10) / 3.5);
    }

    [Fact]
    public void A_parameter_of_which_the_data_say_nothing_keeps_its_prior_and_is_said_to()
    {
        const string Priors = """
            x = { from = 0.01, to = 100, log = true }
            idle = { prior = "Normal(centre, 2)" }
            centre = { prior = "Normal(5, 1)" }
            """;

        var region = Run("loss = \"poisson\"", Priors, "A,1,4", "A,2,5").Regions[0];

        Is(region, "x", 9 / 2.0, 3 / 2.0);
        Is(region, "idle", 5, Math.Sqrt(5));
        Assert.Equal([PriorUpdate.Narrowed, PriorUpdate.Unmoved, PriorUpdate.Unmoved], region.Findings.Select(finding => finding.Update));
        Assert.Contains("hardly moved the prior of idle, centre", Assert.Single(region.Warnings).Message, StringComparison.Ordinal);
    }

    public void Dispose() => folder.Dispose();

    private static IReadOnlyList<double> Samples(RegionResult region, string name) =>
        region.Posterior!.Samples.Single(column => column.Name == name).Values;

    private static void Is(RegionResult region, string name, double mean, double sd)
    {
        Assert.Equal(mean, Samples(region, name).Mean(), 0.1 * sd);
        Assert.Equal(sd, Samples(region, name).StandardDeviation(), 0.1 * sd);
    }

    /// <param name="rows">Each is a region, a time and a value. There are ten tests at each.</param>
    private SweepResult Run(string fit, string estimate, params string[] rows)
    {
        folder.Write("level.toml", "[parameters]\nx = {}\nidle = 0\n[outputs]\ny = \"x\"\nother = \"idle\"");
        folder.Write("values.csv", $"region,time,value,tests\n{string.Concat(rows.Select(row => $"{row},10\n"))}");
        return Serial.Run(folder.Load($"""
            model = "level.toml"

            [data]
            file = "values.csv"
            time_column = "time"
            count_column = "value"
            counts = "current"
            no_value = "none"

            [fit]
            {fit}

            [estimate]
            {estimate}
            """));
    }
}
