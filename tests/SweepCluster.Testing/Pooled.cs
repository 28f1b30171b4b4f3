using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Testing;

/// <summary>Made-up SEIR epidemics in towns whose reproduction numbers and first cases are pooled.</summary>
public static class Pooled
{
    private const double Population = 100_000;

    private static readonly ModelDefinition Model = new()
    {
        Name = "seir",
        Parameters =
        [
            new("r0") { Above = 0 }, new("first") { Above = 0 }, new("recorded") { Above = 0, Max = 1 }, new("dispersion"),
            new("typical_r0"), new("r0_spread"), new("typical_first"), new("first_spread"),
        ],
        Lets = [new("infections", $"S * (1 - exp(-r0 * I / (4 * {Population})))")],
        States =
        [
            new("S", $"{Population} - 2 * first", "-infections"),
            new("E", "first", "infections - E / 3"),
            new("I", "first", "E / 3 - I / 4"),
        ],
        Outputs = [new("cases", "recorded * infections", Initial: "0")],
    };

    /// <summary>Each town has two parameters of its own, and they share six.</summary>
    public static Job Epidemics(int towns, int days = 100)
    {
        var random = new Random(1);
        return new()
        {
            Model = Model,
            Series = [new("cases", LossKind.NegativeBinomial)],
            Estimate =
            [
                Positive("r0", "LogNormal(meanlog = log(typical_r0), sdlog = r0_spread)"),
                Positive("first", "LogNormal(meanlog = log(typical_first), sdlog = first_spread)"),
                Positive("typical_r0", "LogNormal(meanlog = log(2), sdlog = 0.5)") with { Shared = true },
                Positive("r0_spread", "Normal(0, 0.3)") with { Shared = true },
                Positive("typical_first", "LogNormal(meanlog = log(10), sdlog = 1)") with { Shared = true },
                Positive("first_spread", "Normal(0, 1)") with { Shared = true },
                Positive("recorded", "Beta(2, 2)") with { Shared = true },
                Positive("dispersion", "LogNormal(meanlog = 2, sdlog = 1)") with { Shared = true },
            ],
            Regions = [.. Enumerable.Range(1, towns).Select(town => Town($"Town {town}", days, random))],
            Report = new() { Figures = 0 },
        };
    }

    /// <summary>The same in little, for tests that run it many times.</summary>
    public static Job Small(int chains) => Epidemics(towns: 2, days: 6) with
    {
        Posterior = PosteriorOptions.ForNuts with { Chains = chains, Samples = 4 * chains, BurnIn = 0, UntilMixed = false },
    };

    private static EstimatedParameter Positive(string name, string prior) => new(name, 0, double.PositiveInfinity) { Prior = prior };

    private static Region Town(string name, int days, Random random)
    {
        var (r0, first) = (LogNormal.Sample(random, Math.Log(2.2), 0.15), LogNormal.Sample(random, Math.Log(20), 0.5));
        var (s, e, i) = (Population - 2 * first, first, first);
        var means = new double[days];
        for (var day = 0; day < days; day++)
        {
            var infections = s * (1 - Math.Exp(-r0 * i / (4 * Population)));
            (s, e, i) = (s - infections, e + infections - e / 3, i + e / 3 - i / 4);
            means[day] = 0.3 * infections;
        }

        return new()
        {
            Name = name,
            Start = new(2020, 3, 1),
            Observations = [],
            Measurements = [[.. Noises.Overdispersed(means, random).Select((count, day) => new Measurement(day + 1, count))]],
        };
    }
}
