using SweepCluster.Inputs.Tests.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Traps;

public sealed class LargeDispersionTests : IDisposable
{
    /// <summary>Of the counts at their mean of 114.5. The negative binomial tends to it as the dispersion grows.</summary>
    private const double PoissonLoss = 37.3765445957369;

    private const string Data = """
        model = "model.toml"
        data = { file = "data.csv", time_column = "day", count_column = "y", counts = "current" }
        optimiser = { starts = 4, intervals = false }
        fit.loss = "negative-binomial"

        """;

    private readonly SpecFolder folder = new();

    public LargeDispersionTests()
    {
        folder.Write("model.toml", "parameters = { mu = { above = 0 }, phi = 1e-16 }\noutputs.y = \"mu + 0 * t\"");
        folder.Write("data.csv", "day,y\n0,120\n1,95\n2,143\n3,110\n4,131\n5,88\n6,102\n7,127\n");
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("fit.dispersion = 1e14\nestimate.mu = { from = 10, to = 500 }")]
    [InlineData("fit.dispersion = 1e300\ngrid.mu = [100, 114.5, 130]")]
    [InlineData("fit.dispersion = \"1 / phi\"\ngrid.mu = [100, 114.5, 130]")]
    [InlineData("grid = { mu = [100, 114.5, 130], dispersion = [1e12, 1e15, 1e18] }")]
    [InlineData("grid.mu = [100, 114.5, 130]\nregion = [{ name = \"Town\", dispersion = 1e15 }]")]
    [InlineData("grid.mu = 114.5\nestimate.dispersion = { from = 1e12, to = 1e18, log = true }")]
    public void A_large_dispersion_gives_the_Poisson_loss_on_the_grid_and_at_the_estimate(string settings)
    {
        var result = Serial.Run(folder.Load(Data + settings));

        Assert.Equal(PoissonLoss, result.TotalLoss!.Value, 1e-6);
        Assert.Equal(PoissonLoss, result.Regions[0].Best.Loss, 1e-6);
    }

    [Fact]
    public void The_posterior_at_a_large_dispersion_is_that_of_a_Poisson_rate()
    {
        var job = folder.Load(Data + "fit.dispersion = 1e16\nestimate.mu = { from = 10, to = 500 }\nposterior.burn_in = 500");

        var marginal = Serial.Run(job).Regions[0].Posterior!.Marginals[0];

        // A flat prior and a total of 916 in 8 counts give a gamma posterior with the shape 917 and the rate 8.
        Assert.Equal(917 / 8.0, marginal.Mean, 0.15);
        Assert.Equal(2 * 1.96 * Math.Sqrt(917) / 8, marginal.Interval.High - marginal.Interval.Low, 0.4);
    }

    [Fact]
    public void Large_counts_keep_the_digits_of_the_Poisson_loss()
    {
        folder.Write("data.csv", "day,y\n0,100000010000000\n1,99999980000000\n2,100000000000000\n3,100000010000000\n");
        var job = folder.Load(SpecFolder.Edit(Data, "negative-binomial", "poisson") + "grid.mu = [0.9999999e14, 1e14, 1.0000001e14]");

        var result = Serial.Run(job);

        // From mpmath.
        Assert.Equal(71.1481368367, result.TotalLoss!.Value, 1e-6);
        Assert.Equal(result.TotalLoss.Value + 2, result.Regions[0].Profiles[0].Losses[0], 1e-5);
    }
}
