using SweepCluster.Engine.Jobs;
using SweepCluster.Testing;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Cluster.Tests.Simulation;

/// <summary>Small jobs that use every method between them. The simulation runs whatever phases they have.</summary>
internal static class EngineJobs
{
    public static IReadOnlyList<Job> All { get; } =
    [
        Samples.Job(steps: 7) with { Bootstrap = new() { Replicates = 20, Permutations = 50 } },
        Samples.Job(regions: 3) with
        {
            Fit = new() { Loss = LossKind.Poisson },
            Grid = [new("recorded", [0.5])],
            Estimate = [new("r0", 2, 3), new("drop", 0, 0.4) { Shared = true }],
            Optimiser = new() { Starts = 70 },
        },
        Samples.Job(regions: 1, steps: 3) with
        {
            Fit = new() { Loss = LossKind.Poisson },
            Posterior = new()
            {
                Priors = [new("r0", 2, 3), new("drop", 0, 0.5), new("recorded", 0.1, 0.9)],
                Chains = 19,
                Samples = 190,
                BurnIn = 50,
            },
        },
        RandomCase.Tiny,
        Pooled.Small(chains: 17),
        new()
        {
            Model = Samples.Model with
            {
                States = [new("S", "population - I", "-infections"), new("I", "10", "infections - gamma * I")],
                Outputs = [new("cases", "recorded * infections")],
                Roles = new(),
            },
            Grid = [Samples.Axis("r0", 2, 3, 37)],
            Simulation = new(40, [new("only", [new("population", [200_000])])]),
        },
        new()
        {
            Model = new() { Name = "branching", Parameters = [new("r")], States = [new("I", "3", "Poisson(r * I) - I")] },
            Grid = [new("r", [0.9, 1.1, 1.3])],
            Simulation = new(12, [new("only", [])]),
            Random = new() { Runs = 600 },
        },
        Backtests.Kinds["grid"],
    ];

    /// <summary>The phases that must be among those run.</summary>
    public static HashSet<string> Phases { get; } =
    [
        "search", "near-best", "bootstrap", "permutation", "estimate", "intervals", "posterior", "likelihood", "paths", "simulate",
        "forecast", "back-test",
    ];
}
