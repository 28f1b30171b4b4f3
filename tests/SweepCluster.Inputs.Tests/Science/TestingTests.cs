using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Tests.Examples;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Science;

/// <summary>sir-testing against the values of an independent implementation.</summary>
public sealed class TestingTests
{
    [Theory]
    [InlineData(0, 596.7)]
    [InlineData(0.05, 582.3)]
    [InlineData(0.1, 611.5)]
    [InlineData(0.2, 742.2)]
    public void Each_slope_has_its_checked_least_loss(double slope, double loss) =>
        Assert.Equal(loss, ExampleFolder.Result("sir-testing").Regions[0].Profile("b2").LossAt(slope), 1);

    [Fact]
    public void With_no_slope_it_equals_sir_unrecorded()
    {
        double[] shares = [0.1, 0.5, 0.9, 0.99, 0.996];
        Setting[] common = [new("r0", [2.95]), new("relative_infectiousness", [0.8, 1]), new("beta_drop", [0, 0.085, 0.17])];
        Setting[] logits = [new("b2", [0]), new("b1", [.. shares.Select(share => Math.Log(share / (1 - share)))])];

        var testing = Serial.Run(ExampleFolder.Result("sir-testing").Job with { Grid = [.. common, .. logits] }).Regions[0];
        var unrecorded = Serial.Run(ReferenceSpecTests.Load("uk-half-life-8") with { Grid = [.. common, new("pi_a", shares)] }).Regions[0];

        Assert.Equal(
            unrecorded.Profiles.SelectMany(profile => profile.Losses), testing.Profiles.SelectMany(profile => profile.Losses), Close);
        Assert.Equal(unrecorded.Fit.Select(count => count.Predicted), testing.Fit.Select(count => count.Predicted), Close);

        static bool Close(double a, double b) => Math.Abs(a - b) <= 1e-9 * Math.Abs(a);
    }
}
