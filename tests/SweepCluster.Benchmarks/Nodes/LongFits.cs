using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Benchmarks.Nodes;

/// <summary>
/// Fits of an SIR by age to made-up counts, with no grid and the default settings. Their steps are so short that each takes one thread
/// about half a minute.
/// </summary>
internal static class LongFits
{
    private const int Days = 100;

    private static readonly EstimatedParameter Beta = new("beta", 0.3, 3);
    private static readonly EstimatedParameter Gamma = new("gamma", 0.05, 0.5);
    private static readonly EstimatedParameter Dispersion = new("dispersion", 1, 1000) { LogScale = true };

    public static (string Name, Job Job)[] All() =>
    [
        ("A posterior of 16 states", Posterior(groups: 8, stepsADay: 42)),
        ("A posterior of 32 states", Posterior(groups: 16, stepsADay: 13)),
        ("One region's estimate", Fit(groups: 16, stepsADay: 500, regions: 1) with
        {
            Estimate = [Beta, Gamma, Dispersion, new("size", 10_000, 200_000) { LogScale = true }],
        }),
        ("100 joint regions", Fit(groups: 2, stepsADay: 96, regions: 100) with
        {
            Estimate = [Beta, Gamma with { Shared = true }, Dispersion],
        }),
    ];

    private static Job Posterior(int groups, int stepsADay) => Fit(groups, stepsADay, regions: 1) with
    {
        Estimate = [Beta, Gamma, Dispersion],
        Posterior = new() { Priors = [new("beta", 0.3, 3), new("gamma", 0.05, 0.5), new("dispersion", 1, 1000)] },
    };

    private static Job Fit(int groups, int stepsADay, int regions)
    {
        var model = AgeSir.InArrays(groups);
        var random = new Random(1);
        Region Town(int number) => new()
        {
            Name = $"Town {number + 1}",
            Start = new(2020, 3, 1),
            Observations = [.. Noises.Overdispersed(Cases(model, number), random).Select((count, i) => new Observation(i + 1, count))],
        };

        return new()
        {
            Model = model with { Step = 1.0 / stepsADay },
            Fit = new() { Loss = LossKind.NegativeBinomial },
            Regions = [.. Enumerable.Range(0, regions).Select(Town)],
        };
    }

    private static double[] Cases(ModelDefinition model, int town)
    {
        var job = new Job
        {
            Model = model,
            Grid = [new("beta", [0.8 + 0.004 * town]), new("gamma", [0.2])],
            Simulation = new(Days, [new("true", [])]),
        };
        return [.. Sweep.Create(job).Run().Simulation!.Runs[0].Trajectory!.Single(column => column.Name == "cases").Values.Skip(1)];
    }
}
