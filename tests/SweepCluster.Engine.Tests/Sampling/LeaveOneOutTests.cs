using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods.Posterior;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Tests.Sampling;

public sealed class LeaveOneOutTests
{
    /// <summary>The expected values are those of the R package loo 2.5.1, for the same matrix with r_eff = 1.</summary>
    [Theory]
    [InlineData(0.2, -1.1515203537, 0.0938206967, 0.6273682299)]
    [InlineData(1.5, -2.8987856085, 0.9724730226, 0.8882107816)]
    [InlineData(4, -13.8124620111, 6.7685302447, 1.5232243577)]
    public void An_observation_has_the_score_and_the_shape_that_R_gives(double observed, double score, double parameters, double shape)
    {
        var means = Enumerable.Range(0, 2_000).Select(i => (i + 0.5) / 2_000).Select(share => 0.3 * Math.Log(share / (1 - share)));

        var found = LeaveOneOut.Of([.. means.Select(mean => Normal.PDFLn(mean, 1, observed))]);

        Assert.Equal(score, found.Score, 1e-8);
        Assert.Equal(parameters, found.InSample - found.Score, 1e-8);
        Assert.Equal(shape, found.ParetoK, 1e-8);
    }

    [Fact]
    public void An_observation_that_no_parameter_affects_is_scored_exactly_and_reliably() =>
        Assert.Equal(new(-2, -2, double.NegativeInfinity), LeaveOneOut.Of([.. Enumerable.Repeat(-2.0, 1_024)]), AreClose);

    [Fact]
    public void Counts_of_two_series_get_the_exact_scores_of_a_conjugate_model()
    {
        double[][] counts = [[3, 7, 4, 6, 2, 5, 9, 4], [11, 8, 13, 9]];
        var job = new Job
        {
            Model = new()
            {
                Name = "flat",
                Parameters = [new("rate")],
                States = [],
                Outputs = [new("once", "rate"), new("twice", "2 * rate")],
            },
            Grid = [new("rate", [4, 5])],
            Series = [new("once", LossKind.Poisson), new("twice", LossKind.Poisson)],
            Regions =
            [
                new()
                {
                    Name = "Town",
                    Start = default,
                    Observations = [],
                    IsNumbered = true,
                    Measurements = [.. counts.Select(series => series.Select((count, time) => new Measurement(time, count)).ToArray())],
                },
            ],
            Posterior = new() { Priors = [new("rate", 0, 40)], Samples = 4_000, BurnIn = 500 },
        };

        var scores = Sweep.Create(job).Run().Regions[0].Part<LeaveOneOutResult>()!;

        // Under a flat prior the other counts give the rate a gamma posterior, and so this count a negative binomial distribution.
        double Exact(double count, int exposure)
        {
            var (shape, others) = (1 + counts.Sum(series => series.Sum()) - count, counts[0].Length + (2.0 * counts[1].Length) - exposure);
            return NegativeBinomial.PMFLn(shape, others / (others + exposure), (int)count);
        }

        var expected = counts.SelectMany((series, index) => series.Select(count => Exact(count, exposure: index + 1)));
        Assert.Equal(expected, scores.All.Select(one => one.Score), (a, b) => Math.Abs(a - b) < 0.04);
        Assert.Equal(0, LeaveOneOutTotal.Of([scores]).Unreliable);
    }

    private static bool AreClose(LeftOut a, LeftOut b) =>
        Math.Abs(a.Score - b.Score) + Math.Abs(a.InSample - b.InSample) < 1e-12 && a.ParetoK == b.ParetoK;
}
