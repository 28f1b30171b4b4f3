using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Methods.Sensitivity;

/// <summary>Runs the design at every point of every scenario, in one phase. A tile is some blocks, group after group.</summary>
internal sealed class SensitivityMethod(Plan plan, DesignLayout layout) : IMethod, IPhase
{
    public const string PhaseName = "sensitivity";

    public string Name => PhaseName;

    public IEnumerable<IPhase> Phases => [this];

    public IMethodTally Begin(RegionPlan region) => new SensitivityTally(region, layout);

    /// <summary>A finished group is one sum. There is room for as many again, and a hundred more, while leases leave gaps.</summary>
    public long MostSavedBytes(RegionPlan region)
    {
        var ofRun = sizeof(double) * layout.Summaries.All.Count;
        var sums = Math.Min(layout.GroupsOf(region) * layout.Blocks.Pieces, 2 * layout.GroupsOf(region) + 100 / plan.Regions.Count);
        return sums * (80 + (long)ofRun * IndexSums.LengthFor(layout.Inputs)) + region.Grid.Combinations * layout.SampleSize * (32 + ofRun);
    }

    public long Tiles(RegionPlan region) => CutOf(region).Pieces;

    public double Cycles(RegionPlan region) =>
        (double)region.Grid.Combinations * layout.Options.Samples * layout.RunsOfPoint * region.Steps;

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies) => new DesignMessage();

    public IWork Open(RegionPlan region, ByteString brief, SimulatorPool pool) =>
        new SensitivityWork(plan, region, layout, pool, CutOf(region));

    public SweepResult Conclude(SweepResult result, IReadOnlyList<RegionTally> tallies) =>
        new SensitivityConclusion(plan, layout, new(Simd.Widest)).AddTo(result, [.. tallies.Select(one => one.Part<SensitivityTally>())]);

    // As in a simulation, a run costs more than a point of a fit, and one of a large model far more.
    private Cut CutOf(RegionPlan region)
    {
        var runs = plan.TilePoints(region) / Math.Max(16, plan.Model.Series.Count);
        return Cut.Evenly(layout.GroupsOf(region) * layout.Blocks.Pieces, runs / layout.RunsOfPoint / layout.Blocks.Size);
    }
}
