using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Methods.Bootstrap;
using SweepCluster.Engine.Methods.Estimate;
using SweepCluster.Engine.Methods.Filtering;
using SweepCluster.Engine.Methods.Forecasting;
using SweepCluster.Engine.Methods.IteratedFiltering;
using SweepCluster.Engine.Methods.Posterior;
using SweepCluster.Engine.Methods.Search;
using SweepCluster.Engine.Methods.Sensitivity;
using SweepCluster.Engine.Methods.Simulate;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Running;

/// <summary>The one list of the methods.</summary>
internal static class Modules
{
    /// <summary>In the order in which they run and conclude.</summary>
    public static IReadOnlyList<IModule> All { get; } =
    [
        new SimulateModule(),
        new SensitivityModule(),
        new SearchModule(),
        new FilterGridModule(),
        new BootstrapModule(),
        new EstimateModule(),
        new IteratedModule(),
        new FilterModule(),
        new PosteriorModule(),
        new ForecastModule(),
        new BacktestModule(),
    ];

    /// <summary>Makes ready those of some methods that a plan's job asks for.</summary>
    public static List<IMethod> Open(Plan plan, IEnumerable<IModule> modules)
    {
        List<IMethod> methods = [];
        foreach (var module in modules.Where(module => module.IsAskedFor(plan.Job)))
        {
            methods.Add(module.Open(plan, [.. methods]));
        }

        return methods;
    }
}
