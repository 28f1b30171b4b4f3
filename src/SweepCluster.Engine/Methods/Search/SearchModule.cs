using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Search;

internal sealed class SearchModule : IModule
{
    public IEnumerable<PhaseKind> PhaseKinds =>
    [
        new("search", [SearchMessage.PointsFieldNumber, SearchMessage.ProfilesFieldNumber], (_, blank) => blank),
        new("near-best", [SearchMessage.SetsFieldNumber], (job, blank) => blank with { Fit = job.Fit }),
    ];

    public bool IsAskedFor(Job job) => job is { Simulation: null, IsRandom: false, IsBayesian: false };

    public IMethod Open(Plan plan) => new SearchMethod(plan);
}
