using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods.Posterior;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Tests.Reference;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Sampling;

public sealed class SamplerTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_Poisson_rate_with_a_gamma_prior_has_its_gamma_posterior(bool logScale)
    {
        int[] counts = [2, 0, 3, 1];
        var job = new Job
        {
            Model = new() { Name = "rate", Parameters = [new("rate")], States = [new("X", "0", "1")], Outputs = [new("y", "rate")] },
            Fit = new() { Loss = LossKind.Poisson },
            Grid = [new("rate", [1, 2])],
            Regions =
            [
                new()
                {
                    Name = "Town",
                    Start = new(2020, 3, 1),
                    Observations = [.. counts.Select((count, day) => new Observation(day, count))],
                },
            ],
            Posterior = new()
            {
                Priors = [new("rate", 0.001, 20, "rate^2 * exp(-0.5 * rate)", logScale)],
                Samples = 40_000,
                BurnIn = 1_000,
            },
        };
        var exact = new Gamma(3 + counts.Sum(), 0.5 + counts.Length);

        var posterior = Serial.Run(job).Regions[0].Posterior!;

        var (samples, marginal) = (posterior.Samples.Named("rate"), posterior.Marginals[0]);
        Assert.Equal(exact.Mean, marginal.Mean, 0.015);
        Assert.Equal(exact.StdDev, samples.StandardDeviation(), 0.015);
        Assert.Equal(0.025, exact.CumulativeDistribution(marginal.Interval.Low), 0.004);
        Assert.Equal(0.975, exact.CumulativeDistribution(marginal.Interval.High), 0.004);
        Assert.InRange(marginal.RHat, 0.999, 1.01);
    }

    [Fact]
    public void The_posterior_of_an_epidemic_agrees_with_integration_over_a_grid()
    {
        var region = Samples.Region("Town", 1);
        var job = new Job
        {
            Model = Samples.Model,
            Fit = new() { Loss = LossKind.Poisson },
            Grid = [Samples.Axis("r0", 2.4, 2.6, 61), Samples.Axis("drop", 0.24, 0.36, 61)],
            Regions = [region with { Observations = [.. region.Observations.Take(30)], FirstCount = 1 }],
            Posterior = new() { Priors = [new("r0", 1, 5), new("drop", 0, 0.5)], Samples = 32_000, BurnIn = 2_000 },
        };
        var posterior = Serial.Run(job).Regions[0].Posterior!;
        var (r0, drop) = (posterior.Samples.Named("r0"), posterior.Samples.Named("drop"));
        static Setting Around(string name, IReadOnlyList<double> samples) =>
            Samples.Axis(name, samples.Mean() - (7 * samples.StandardDeviation()), samples.Mean() + (7 * samples.StandardDeviation()), 45);

        var cells = Interpreter.Combinations(job with { Grid = [Around("r0", r0), Around("drop", drop)] }, job.Regions[0])
            .Select(point => (R0: point[0].Value, Drop: point[1].Value, Loss: new Interpreter(job, job.Regions[0], point).Loss()))
            .ToList();
        var weights = cells.ConvertAll(cell => Math.Exp(cells.Min(other => other.Loss) - cell.Loss));
        double Mean(Func<(double R0, double Drop, double), double> of) =>
            cells.Zip(weights, (cell, weight) => of(cell) * weight).Sum() / weights.Sum();
        var (x, y) = (Mean(cell => cell.R0), Mean(cell => cell.Drop));
        var (sx, sy) = (Math.Sqrt(Mean(cell => Math.Pow(cell.R0 - x, 2))), Math.Sqrt(Mean(cell => Math.Pow(cell.Drop - y, 2))));

        Assert.Equal(x, r0.Mean(), 0.04 * sx);
        Assert.Equal(y, drop.Mean(), 0.04 * sy);
        Assert.Equal(sx, r0.StandardDeviation(), 0.04 * sx);
        Assert.Equal(sy, drop.StandardDeviation(), 0.04 * sy);
        Assert.Equal(Mean(cell => (cell.R0 - x) * (cell.Drop - y)) / sx / sy, Correlation.Pearson(r0, drop), 0.03);
    }

    [Fact]
    public void Chains_that_are_stopped_too_soon_are_flagged()
    {
        var job = Kinds.Of("posterior");

        var region = Serial.Run(job with { Posterior = job.Posterior! with { BurnIn = 1, Thin = 1 } }).Regions[0];

        Assert.Contains(region.Warnings, warning => warning is { Kind: WarningKind.Mixing, Parameter: "beta" });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.9)]
    public void The_effective_size_of_an_autoregression_is_the_known_one(double memory)
    {
        var (random, x) = (new Random(1), 0.0);
        double[] Draw() => [.. Enumerable.Range(0, 20_000).Select(_ => x = (memory * x) + Normal.Sample(random, 0, 1))];

        var estimates = Enumerable.Range(0, 20).Select(_ => Diagnostics.Of(Draw(), chains: 4)).ToList();

        Assert.Equal(1, estimates.Average(each => each.RHat), 0.005);
        Assert.Equal(1, estimates.Average(each => each.EffectiveSamples) / (20_000 * (1 - memory) / (1 + memory)), 0.06);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(0, 3)]
    public void One_chain_with_another_centre_or_spread_raises_R_hat(double mean, double spread)
    {
        var random = new Random(1);
        double[] samples =
        [
            .. Enumerable.Range(0, 4_000).Select(i => i < 1_000 ? Normal.Sample(random, mean, spread) : Normal.Sample(random, 0, 1)),
        ];

        Assert.True(Diagnostics.Of(samples, chains: 4).RHat > 1.05);
    }
}
