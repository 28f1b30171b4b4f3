using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Testing;

namespace SweepCluster.Reports.Tests.Support;

/// <summary>Results of the real engine, one of each kind, worked out once.</summary>
internal static class Computed
{
    private static readonly Dictionary<string, Lazy<SweepResult>> Results = new()
    {
        ["bootstrap"] = new(() => Serial.Run(Samples.Job() with
        {
            Regions = [Samples.Region("North", 1) with { Surveys = [new(new(2020, 4, 25), 0.05, 0.04, 0.06)] }, Samples.Region("South", 2)],
            Bootstrap = new() { Replicates = 100, Permutations = 500 },
            Projections = [new("easing", new(2020, 4, 25), new(2020, 6, 30), [new("drop", "drop / 2")])],
        })),
        ["posterior"] = new(() => Serial.Run(Samples.Job(regions: 1) with
        {
            Fit = new() { Loss = LossKind.Poisson },
            Posterior = new()
            {
                Priors = [new("r0", 2, 3), new("drop", 0, 0.5), new("recorded", 0.1, 0.9)],
                Samples = 2_000,
                Chains = 4,
                BurnIn = 500,
                Thin = 1,
            },
        })),
        ["simulation"] = new(() => Serial.Run(new()
        {
            Model = Samples.Model with
            {
                States = [Samples.Model.States[0], Samples.Model.States[1] with { Initial = "10" }],
                Outputs = [.. Samples.Model.Outputs.Skip(1)],
            },
            Grid = [new("population", [200_000]), new("r0", [2.5])],
            Simulation = new(120,
            [
                new("no measures", []),
                new("lockdown", [new("drop", [0.1, 0.2, 0.3])]),
                new("timing", [Samples.Axis("lockdown", 10, 50, 21), Samples.Axis("drop", 0, 0.4, 9)]),
            ]),
        })),
    };

    public static TheoryData<string> Kinds => [.. Results.Keys];

    public static SweepResult Of(string kind) => Results[kind].Value;
}
