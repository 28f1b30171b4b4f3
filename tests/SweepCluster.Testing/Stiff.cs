using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Testing;

/// <summary>Jobs whose runs take as long as a test asks: a state follows the cases at a rate, and so limits the length of a step.</summary>
public static class Stiff
{
    /// <summary>A run uses up its 100,000,000 steps, which takes many seconds.</summary>
    public const double Endless = 1e9;

    /// <summary>A run takes about 15 steps for each unit of the rate.</summary>
    public static ModelDefinition Model(double rate) => Samples.Model with
    {
        Time = TimeKind.Continuous,
        Tolerance = 1e-4,
        MaxSteps = 100_000_000,
        Parameters = [.. Samples.Model.Parameters, new("rate", FormattableString.Invariant($"{rate}"))],
        States = [new("S", "population - I", "-infections"), new("I", "10", "infections - gamma * I"), new("X", "10", "rate * (I - X)")],
        Outputs = [new("cases", "recorded * gamma * X")],
        Roles = new(),
    };

    /// <summary>Between them they have every phase. Their tiles and briefs do not depend on the rate.</summary>
    public static Job[] Jobs(double rate) =>
    [
        Samples.Job(regions: 1, steps: 3) with { Model = Model(rate), Bootstrap = new() { Replicates = 10, Permutations = 10 } },
        Samples.Job(regions: 1) with
        {
            Model = Model(rate),
            Fit = new() { Loss = LossKind.Poisson },
            Grid = [new("recorded", [0.5]), new("drop", [0.3])],
            Estimate = [new("r0", 2, 3)],
            Optimiser = new() { Starts = 4 },
            Posterior = new() { Priors = [new("r0", 2, 3)], Chains = 4, Samples = 40, BurnIn = 20 },
        },
        new()
        {
            Model = Model(rate),
            Grid = [Samples.Axis("r0", 2, 3, 5)],
            Simulation = new(50, [new("only", [new("population", [200_000])])]),
        },
    ];
}
