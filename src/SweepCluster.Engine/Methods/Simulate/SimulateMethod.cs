using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>Runs scenarios without data: each point once, or many times if the model is random.</summary>
internal sealed class SimulateMethod(Plan plan, RunLayout layout) : IMethod
{
    public IEnumerable<IPhase> Phases => [new SimulatePhase(plan, layout)];

    public IMethodTally Begin(RegionPlan region) => new SimulateTally(region, layout);

    /// <summary>A run is saved in 8 bytes for each summary and a few more, and takes some 70 more in memory.</summary>
    public long MostSavedBytes(RegionPlan region) => 32
        + region.Grid.Combinations * layout.RunsOfPoint * (32 + sizeof(double) * layout.Summaries.All.Count)
        + layout.BandedEnsembles(region) * (32 + sizeof(double) * layout.BandValues);

    public SweepResult Conclude(SweepResult result, IReadOnlyList<RegionTally> tallies)
    {
        SimulateTally[] own = [.. tallies.Select(tally => tally.Part<SimulateTally>())];
        var simulation = new SimulateConclusion(plan, layout, own, new(Simd.Widest)).Draw();
        var differences = new SimulatedDifferences(plan, layout, own, simulation);
        return result with
        {
            Simulation = simulation with { Warnings = [.. simulation.Warnings, .. differences.LostEvents()] },
            Differences = differences.All(),
        };
    }
}
