using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>The search of a random fit.</summary>
internal sealed class FilterGridModule : IModule
{
    public IEnumerable<PhaseKind> PhaseKinds =>
    [
        new("pilot", [FilterGridMessage.PilotFieldNumber], (_, blank) => blank),
        new(
            "search",
            [FilterGridMessage.ScoresFieldNumber, FilterGridMessage.RunOffFieldNumber],
            (job, blank) => blank with { Report = new() { Surface = job.Report.Surface } }),
    ];

    public bool IsAskedFor(Job job) => job is { Simulation: null, IsRandom: true };

    public IMethod Open(Plan plan) => new FilterGridMethod(plan);
}
