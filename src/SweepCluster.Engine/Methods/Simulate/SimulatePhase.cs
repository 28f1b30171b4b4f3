using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>Runs every point of every scenario and sums each run up. A tile is some points, or batches of random runs.</summary>
internal sealed class SimulatePhase(Plan plan, RunLayout layout) : IPhase
{
    public string Name => "simulate";

    public long Tiles(RegionPlan region) => CutOf(region).Pieces;

    public double Cycles(RegionPlan region) => (double)region.Grid.Combinations * layout.RunsOfPoint * region.Steps;

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies) => new RunsMessage();

    public IWork Open(RegionPlan region, ByteString brief, SimulatorPool pool) => plan.Model.IsRandom
        ? new RandomWork(plan, region, layout, pool, CutOf(region))
        : new DeterministicWork(region, layout, pool, CutOf(region));

    // A run costs more than a point of a fit: its curves are read, and its summary is kept.
    private Cut CutOf(RegionPlan region) => plan.Model.IsRandom
        ? Cut.Evenly(layout.EnsemblesOf(region) * layout.Batches.Pieces, plan.TilePoints(region) / 16 / layout.Batches.Size)
        : Cut.Evenly(region.Grid.Combinations, plan.TilePoints(region) / 16);
}
