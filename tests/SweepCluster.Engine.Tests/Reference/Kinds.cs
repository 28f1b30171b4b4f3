using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Reference;

/// <summary>One small job of each kind.</summary>
internal static class Kinds
{
    public static ModelDefinition ContinuousSir { get; } = new()
    {
        Name = "sir",
        Time = TimeKind.Continuous,
        Parameters = [new("beta", "0.5"), new("gamma", "0.2"), new("population", "200000")],
        Lets = [new("infections", "beta * S * I / population")],
        States = [new("S", "population - I", "-infections"), new("I", "10", "infections - gamma * I"), new("R", "0", "gamma * I")],
        Outputs = [new("cases", "infections / 2", Initial: "5"), new("infected", "1 - S / population")],
        Roles = new() { Peak = "I", Infected = "infected" },
    };

    /// <summary>A grid so close around the truth that replicates pick many different points.</summary>
    public static Job Close(int regions, int steps) => Samples.Job(regions) with
    {
        Grid = [Samples.Axis("r0", 2.45, 2.55, steps), Samples.Axis("drop", 0.26, 0.34, steps), Samples.Axis("recorded", 0.3, 0.9, steps)],
    };

    public static Job Of(string kind) => kind switch
    {
        "search" => Samples.Job(steps: 13),
        "bootstrap" => Close(regions: 2, steps: 13) with { Bootstrap = new() { Replicates = 70, Permutations = 300 } },
        "posterior" => new()
        {
            Model = ContinuousSir,
            Fit = new() { Loss = LossKind.Poisson },
            Grid = [Samples.Axis("beta", 0.3, 0.6, 7), Samples.Axis("gamma", 0.1, 0.4, 5)],
            Regions = [Samples.Region("Town", 1)],
            Posterior = new() { Priors = [new("beta", 0.3, 0.6), new("gamma", 0.1, 0.4)], Chains = 19, Samples = 380, BurnIn = 100 },
        },
        _ => new()
        {
            Model = ContinuousSir,
            Grid = [Samples.Axis("beta", 0.3, 0.6, 37)],
            Simulation = new(80, [new("plain", []), new("quicker", [Samples.Axis("gamma", 0.2, 0.4, 3)])]) { Trajectories = 3 },
        },
    };

    public static double Value(this BestFit best, string parameter) => best.Parameters.Single(each => each.Parameter == parameter).Value;

    public static IReadOnlyList<double> Named(this IEnumerable<Column> columns, string name) =>
        columns.Single(each => each.Name == name).Values;
}
