using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Results;
using static MathNet.Numerics.SpecialFunctions;

namespace SweepCluster.Engine.Tests.Estimating;

/// <summary>The rounded normal loss, and the binomial loss with a chance. References are from mpmath at 400 digits.</summary>
public sealed class CountingLossTests
{
    private const double Impossible = double.PositiveInfinity;

    [Theory]
    [InlineData(120, 100, 15, 4.515733646993, -8.8855976288, -0.776831686762)]
    [InlineData(3, 3.2, 0.4, 0.3101819867254, 2.3439919329, 0.513884425708)]
    [InlineData(3, 2.9, 0.1, 3.167272999638e-5, -0.00388102326723, 0.000535374314854)]
    [InlineData(0, 2.5, 1.5, 2.394577366159, 2.99689144912, -2.39751315929)]
    [InlineData(0, 0.1, 2, 0.5460043537228, 0.0337536589895, 0.135014635958)]
    [InlineData(0, -3, 1, 0.0002326561413768, -0.00261865726096, 0.00305510013779)]
    [InlineData(0, 900, 10, 4050.91956605, 8096.50030869, -8092.00225296)]
    [InlineData(5000, 10, 3, 1383070.015973, -5543.8908931, -2766124.36111)]
    [InlineData(1, 1e6, 0.01, 4.999985000011e+15, 9.999985e+15, -9.99997000002e+15)]
    [InlineData(7, 20, 499, 7.131884152245, 0.00104417216391, 0.99932095365)]
    [InlineData(7, 20, 501, 7.135881452225, 0.0010358521029, 0.999326364353)]
    [InlineData(2e9, 2.1e9, 3e7, 23.69120202839, 233.333333333, -10.1111111111)]
    [InlineData(5, 1e7, 2000, 12499995.77179, 24999987.0264, -24999973.0529)]
    public void The_rounded_normal_and_its_slopes_keep_their_digits_in_far_tails(
        double count, double mean, double sd, double value, double byLogMean, double byLogSd) =>
        AssertTerm(new RoundedNormalLoss(), count, mean, sd, (value, byLogMean, byLogSd));

    [Theory]
    [InlineData(3, 4.2, 0.6, 1.642291737305, 2.84736845645, 0.152631543548)]
    [InlineData(0, 2.5, 0.3, 2.972291199489, 2.97229119949, 0.599137371939)]
    [InlineData(12, 7.3, 0.6, 5.785491782139, -23.7866856998, 12.0366856998)]
    [InlineData(745, 700, 0.05, 5.691008497801, -47.4206348992, 0.0522138465594)]
    [InlineData(5e6, 5.001e6, 0.5, 8.484899182459, 2000.2998667, -0.299866698994)]
    [InlineData(3, 2, 1e-6, 1.712317427548, -1.0000005, -5.00000416667e-7)]
    public void A_binomial_share_and_its_slopes_keep_their_digits(
        double count, double mean, double chance, double value, double byLogMean, double byLogChance) =>
        AssertTerm(ThinningLoss.Instance, count, mean, chance, (value, byLogMean, byLogChance));

    [Theory]
    [InlineData(0, 0, 0, 0)]
    [InlineData(0, -4, 0, 0)]
    [InlineData(0, 0.5, 0, Impossible)]
    [InlineData(1, 0.5, 0, 0)]
    [InlineData(3, 3.49, 0, 0)]
    [InlineData(3, 0, 0, Impossible)]
    [InlineData(3, 3, -1, double.NaN)]
    [InlineData(3, 3, double.NaN, double.NaN)]
    public void With_an_sd_of_0_the_count_is_the_rounded_mean(double count, double mean, double sd, double value) =>
        Assert.Equal(value, new LossTerm(new RoundedNormalLoss()).At(new(0, 0, count), mean, sd).Value);

    [Theory]
    [InlineData(0, 0, 0.6, 0)]
    [InlineData(0, 9, 0, 0)]
    [InlineData(1, 9, 0, Impossible)]
    [InlineData(4, 3, 0.6, Impossible)]
    [InlineData(3, 2.9999999999999996, 1, 0)]
    [InlineData(3, 4, 1, Impossible)]
    [InlineData(3, 4, 1.1, double.NaN)]
    [InlineData(0, -1, 0.5, double.NaN)]
    public void A_binomial_share_is_certain_or_impossible_at_its_edges(double count, double trials, double chance, double value) =>
        Assert.Equal(value, new LossTerm(ThinningLoss.Instance).At(new(0, 0, count), trials * chance, chance).Value, 1e-11);

    [Fact]
    public void A_model_without_draws_is_fitted_as_the_trials_of_weekly_counts()
    {
        var cases = Fits.Truth(Fits.Sir, "cases", 49, ("beta", 0.5), ("gamma", 0.2)).Chunk(7).Select(week => week.Sum()).ToList();
        var random = new Random(1);
        var counts = cases.ConvertAll(trials => (double)MathNet.Numerics.Distributions.Binomial.Sample(random, 0.3, (int)trials));
        var weeks = counts.Select((count, week) => new Measurement(7 * week + 7, count) { Since = 7 * week });

        var region = Fits.One(new()
        {
            Model = Fits.Sir with { Parameters = [.. Fits.Sir.Parameters, new("rho") { Min = 0, Max = 1 }] },
            Series = [new("cases", LossKind.Binomial) { Chance = "rho" }],
            Grid = [new("gamma", [0.2]), new("beta", [0.5]), new("rho", [0.2, 0.25, 0.3, 0.35, 0.4])],
            Regions = [Fits.Daily("Town") with { Measurements = [[.. weeks]] }],
        });

        // The best share of known trials is that of the totals.
        var share = counts.Sum() / cases.Sum();
        var exact = cases.Zip(counts, (n, k) => -GammaLn(n + 1) + GammaLn(k + 1) + GammaLn(n - k + 1)
            - k * Math.Log(0.3) - (n - k) * Math.Log(0.7)).Sum();
        var interval = region.IntervalOf("rho", IntervalMethod.ProfileLikelihood);
        Assert.Equal(exact, region.Best.Loss, 1e-3);
        Assert.Equal(share, region.Estimated("rho"), 1e-4);
        Assert.Equal(2 * 1.96 * Math.Sqrt(share * (1 - share) / cases.Sum()), interval.High - interval.Low, 2e-4);
        Assert.Equal(["reported cases", "cases", "deaths"], region.Curves.Select(curve => curve.Output));
        Assert.Equal(share * cases[3], region.Series[0].Values[3].Estimated, 0.5);
    }

    [Fact]
    public void The_sd_of_a_rounded_normal_may_follow_the_prediction_and_be_fitted()
    {
        var random = new Random(1);
        var cases = Fits.Truth(Fits.Sir, "cases", 90, ("beta", 0.5), ("gamma", 0.2));
        var counts = Array.ConvertAll(cases, mean => Math.Max(0, Math.Round(Normal.Sample(random, mean, 2 * Math.Sqrt(mean)))));

        var region = Fits.One(new()
        {
            Model = Fits.Sir with { Parameters = [.. Fits.Sir.Parameters, new("scatter")] },
            Series = [new("cases", LossKind.RoundedNormal) { Sd = "scatter * sqrt(predicted)" }],
            Grid = [new("gamma", [0.2]), new("beta", [0.4, 0.45, 0.5, 0.55, 0.6]), new("scatter", [1, 2, 3, 4, 5])],
            Regions = [Fits.Daily("Town", counts)],
        });

        double Below(double edge, double mean) => edge < 0 ? 0 : Normal.CDF(mean, 2 * Math.Sqrt(mean), edge);
        Assert.Equal(cases.Zip(counts, (mean, k) => -Math.Log(Below(k + 0.5, mean) - Below(k - 0.5, mean))).Sum(), region.Best.Loss, 1e-3);
        Assert.InRange(0.5, region.IntervalOf("beta").Low, region.IntervalOf("beta").High);
        Assert.InRange(2, region.IntervalOf("scatter").Low, region.IntervalOf("scatter").High);
    }

    private static void AssertTerm(Loss loss, double count, double mean, double noise, (double Value, double ByMean, double ByNoise) exact)
    {
        var term = new LossTerm(loss).At(new ObservedValue(0, 0, count), mean, noise);

        // As with the other expanded terms, 10⁷ trials keep seven decimals.
        var trials = loss is ThinningLoss ? mean / noise : 0;
        Assert.Equal(exact.Value, term.Value, 1e-11 * (1 + exact.Value) + 1e-14 * trials);
        Assert.Equal(exact.ByMean, term.ByMean * mean, 1e-7 * (1 + Math.Abs(exact.ByMean)));
        Assert.Equal(exact.ByNoise, term.ByNoise * noise, 1e-7 * (1 + Math.Abs(exact.ByNoise)));
    }
}
