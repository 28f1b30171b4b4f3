using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Compatibility;

/// <summary>
/// A phase with its tiles numbered as releases up to 0.3.0 did, so that a sweep which one of them began keeps all that it has done. Each
/// of their tiles is a bundle of starts, of profiles or of chains. It never pauses.
/// </summary>
internal sealed class BundledPhase(IPhase phase, Func<RegionPlan, int> bundleSize) : IPhase
{
    public string Name => phase.Name;

    public int RegionsPerRange => phase.RegionsPerRange;

    public static IPhase Of(IPhase phase, Plan plan)
    {
        IReadOnlyList<RegionPlan> Group(RegionPlan region) => plan.Groups[region.Index].Regions;
        int InLanes(RegionPlan region) => 48 / Math.Max(1, Group(region).Max(member => member.Free.Parameters.Count));
        return phase.Name switch
        {
            "estimate" => new BundledPhase(phase, region => Math.Clamp(InLanes(region) / (Group(region).Count > 6 ? 4 : 1), 1, 16)),
            "intervals" => new BundledPhase(phase, region => 2 * Math.Clamp(InLanes(region), 1, 12)),
            "posterior" => new BundledPhase(phase, _ => 16),
            _ => phase,
        };
    }

    public long Tiles(RegionPlan region) => phase.Tiles(region) == 0 ? 0 : Bundles(region).Pieces;

    public double Cycles(RegionPlan region) => phase.Cycles(region);

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies)
    {
        var (first, last) = (Bundles(region)[tiles.First], Bundles(region)[tiles.End - 1]);
        return phase.Brief(region, new(first.First, (int)(last.End - first.First)), tallies);
    }

    public IWork? Open(RegionPlan region, ByteString brief, SimulatorPool pool) =>
        phase.Open(region, brief, pool) is { } work ? new Work(work, Bundles(region)) : null;

    private Cut Bundles(RegionPlan region) => new(phase.Tiles(region), bundleSize(region));

    private sealed class Work(IWork work, Cut bundles) : IWork
    {
        public void Begin(ByteString brief) => work.Begin(brief);

        public void Run(TileBatch batch) => work.Run(new(bundles[batch.Tiles.First]));

        public IMessage Collect() => work.Collect();
    }
}
