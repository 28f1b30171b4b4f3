using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Tests.Estimating;
using SweepCluster.Testing;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Engine.Tests.Sampling;

public sealed class ManyParameterTests
{
    private static readonly ModelDefinition Seir = new()
    {
        Name = "seir",
        Time = TimeKind.Discrete,
        Parameters =
        [
            new("b1"), new("b2"), new("b3"), new("t1"), new("t2"), new("gamma"), new("first"), new("share"), new("dispersion"),
            new("r0", "b1 / gamma"),
        ],
        Lets = [new("infections", "if(t < t1, b1, if(t < t2, b2, b3)) * S * I / 1e6")],
        States = [new("S", "1e6", "-infections"), new("E", "first", "infections - E / 3"), new("I", "first", "E / 3 - gamma * I")],
        Outputs = [new("cases", "share * E / 3", Initial: "0")],
    };

    [Fact]
    public void Chains_in_nine_parameters_mix_with_the_default_settings_and_give_bands_and_derived_intervals()
    {
        Repository.RequireLongTests();
        (string Name, double Value)[] truth =
        [
            ("b1", 0.6), ("b2", 0.15), ("b3", 0.35), ("t1", 35.3), ("t2", 70.6),
            ("gamma", 0.2), ("first", 20), ("share", 0.3), ("dispersion", 10),
        ];
        var means = Fits.Truth(Seir, "cases", 140, truth);
        var job = new Job
        {
            Model = Seir,
            Series = [new("cases", LossKind.NegativeBinomial)],
            Estimate =
            [
                new("b1", 0.1, 1.5), new("b2", 0, 1), new("b3", 0, 1), new("t1", 20, 50), new("t2", 55, 90), new("gamma", 0.1, 0.5),
                new("first", 1, 500) { LogScale = true }, new("share", 0.05, 1), new("dispersion", 1, 100) { LogScale = true },
            ],
            Optimiser = new() { Starts = 14 },
            Posterior = new() { Priors = [] },
            Regions = [Fits.Daily("Town", Noises.Overdispersed(means, new(1)))],
        };

        var fit = Fits.One(job);

        Assert.All(fit.Posterior!.Marginals, marginal => Assert.InRange(marginal.RHat, 0.99, 1.01));
        Assert.InRange(3, fit.Posterior.Derived.Single().Low, fit.Posterior.Derived.Single().High);
        Assert.Equal(fit.Posterior.Marginals.Select(marginal => marginal.Interval), fit.Findings.Select(finding => finding.Allowed));
        var curve = fit.Curves[0];
        Assert.InRange(
            Enumerable.Range(1, 140).Count(day => curve.Low![day] <= means[day - 1] && means[day - 1] <= curve.High![day]), 110, 140);
        Assert.True(curve.CountLow![50] < curve.Low![50] && curve.High![50] < curve.CountHigh![50]);
    }
}
