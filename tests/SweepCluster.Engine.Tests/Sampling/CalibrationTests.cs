using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Tests.Reference;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Sampling;

/// <summary>
/// Simulation-based calibration (Talts and others, 2018): when the truth is drawn from the prior, its rank among the samples of a right
/// sampler is uniform. The model is four outbreaks whose growth rates are pooled, with so few cases that the posterior is a funnel.
/// </summary>
public sealed class CalibrationTests
{
    private const int Fits = 160;
    private const int Towns = 4;
    private const int Bins = 8;

    /// <summary>A rank is among 39 samples, four apart, which leaves them next to no correlation.</summary>
    private const int Ranks = 40;

    private static readonly string[] Checked = ["mu", "tau", "first", "growth"];

    [Fact]
    public void The_truth_has_a_uniform_rank_among_the_samples_of_a_pooled_model_and_not_among_distorted_ones()
    {
        Repository.RequireLongTests();

        var fits = Enumerable.Range(0, Fits).Select(Fit).ToList();

        foreach (var (i, name) in Checked.Index())
        {
            double PValue(double shift, double scale) =>
                Uniformity([.. fits.Select(fit => RankOf(fit[i].Truth, fit[i].Samples, shift, scale))]);
            TestContext.Current.TestOutputHelper?.WriteLine(
                $"{name}: p = {PValue(0, 1):G2}, shifted {PValue(0.5, 1):G2}, narrowed {PValue(0, 0.6):G2}");
            Assert.InRange(PValue(shift: 0, scale: 1), 0.005, 1);
            Assert.InRange(PValue(shift: 0.5, scale: 1), 0, 0.005);
            Assert.InRange(PValue(shift: 0, scale: 0.6), 0, 0.005);
        }
    }

    /// <param name="shift">Of the samples, in their standard deviations.</param>
    /// <param name="scale">Of the samples, about their mean.</param>
    private static int RankOf(double truth, double[] samples, double shift, double scale)
    {
        var (mean, sd) = samples.MeanStandardDeviation();
        return samples.Count(sample => mean + shift * sd + scale * (sample - mean) < truth);
    }

    /// <summary>The p-value of the chi-squared test.</summary>
    private static double Uniformity(int[] ranks)
    {
        const double Expected = (double)Fits / Bins;
        var counts = Enumerable.Range(0, Bins).Select(bin => ranks.Count(rank => rank * Bins / Ranks == bin));
        return 1 - ChiSquared.CDF(Bins - 1, counts.Sum(count => (count - Expected) * (count - Expected) / Expected));
    }

    private static (double Truth, double[] Samples)[] Fit(int seed)
    {
        var random = new Random(seed);
        var (mu, tau) = (Normal.Sample(random, 0.1, 0.1), Math.Abs(Normal.Sample(random, 0, 0.1)));
        var first = Gamma.Sample(random, shape: 4, rate: 1);
        double[] growths = [.. Enumerable.Range(0, Towns).Select(_ => Normal.Sample(random, mu, tau))];
        Region Town(double growth, int number) => Estimating.Fits.Numbered(
            $"Town {number}", Enumerable.Range(1, 6).Select(t => new Measurement(t, Poisson.Sample(random, first * Math.Exp(growth * t)))));
        static EstimatedParameter Free(string name, string prior, double from = double.NegativeInfinity) =>
            new(name, from, double.PositiveInfinity) { Prior = prior, Shared = name != "growth" };

        var job = new Job
        {
            Model = new ModelDefinition
            {
                Name = "growth",
                Parameters = [.. Checked.Select(name => new Parameter(name))],
                States = [new("cases", "first", "(exp(growth) - 1) * cases")],
            },
            Series = [new("cases", LossKind.Poisson)],
            Estimate =
            [
                Free("mu", "Normal(0.1, 0.1)"), Free("tau", "Normal(0, 0.1)", from: 0),
                Free("first", "Gamma(shape = 4, scale = 1)"), Free("growth", "Normal(mu, tau)"),
            ],
            Regions = [.. growths.Select(Town)],
            Posterior = PosteriorOptions.ForNuts with { Chains = 8, Samples = 4 * Ranks, UntilMixed = false, Seed = seed },
            Report = new() { Figures = 0 },
        };
        var samples = Serial.Run(job).Regions[0].Posterior!.Samples;
        double[] truths = [mu, tau, first, growths[0]];
        return [.. Checked.Zip(truths, (name, truth) => (truth, samples.Named(name).Where((_, i) => i % 4 == 0).Skip(1).ToArray()))];
    }
}
