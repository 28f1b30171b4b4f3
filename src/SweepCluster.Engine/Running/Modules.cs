using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Methods.Bootstrap;
using SweepCluster.Engine.Methods.Estimate;
using SweepCluster.Engine.Methods.Filtering;
using SweepCluster.Engine.Methods.IteratedFiltering;
using SweepCluster.Engine.Methods.Posterior;
using SweepCluster.Engine.Methods.Search;
using SweepCluster.Engine.Methods.Simulate;

namespace SweepCluster.Engine.Running;

/// <summary>The one list of the methods.</summary>
internal static class Modules
{
    /// <summary>In the order in which they run and conclude.</summary>
    public static IReadOnlyList<IModule> All { get; } =
    [
        new SimulateModule(),
        new SearchModule(),
        new FilterGridModule(),
        new BootstrapModule(),
        new EstimateModule(),
        new IteratedModule(),
        new FilterModule(),
        new PosteriorModule(),
    ];
}
