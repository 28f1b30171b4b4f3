using System.Runtime.CompilerServices;
using Google.Protobuf;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Search;

/// <summary>Finds the best point, and the best at each value of each axis. Those found so far are the bounds that prune the rest.</summary>
internal sealed class SearchPhase(Plan plan) : IPhase
{
    public string Name => "search";

    public long Tiles(RegionPlan region) => plan.TilingOf(region).Tiles;

    public double Cycles(RegionPlan region) => GridWork.Cycles(plan, region);

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies) =>
        new SearchBrief { Ceilings = Ceilings.Write(tallies[region.Index].Profiles, region.Grid) };

    public IWork Open(RegionPlan region, ByteString brief, SimulatorPool pool) => new Work(plan, region, pool);

    private sealed class Work(Plan plan, RegionPlan region, SimulatorPool pool) : GridWork(plan, region, pool)
    {
        private readonly Minima profiles = new(region.Grid.Entries);
        private readonly int[] firstEntries = region.Grid.FirstEntries;

        public override double[] Bounds => profiles.Losses;

        public override Minima Profiles => profiles;

        public override long Points => Walked;

        public override void Begin(ByteString brief)
        {
            Ceilings.Apply(SearchBrief.Parser.Read(brief.Memory).Ceilings, Region.Grid, profiles);
            base.Begin(brief);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Take(PointFeed feed, double loss)
        {
            var point = feed.Point;
            profiles.Offer(0, loss, point);
            for (var axis = 0; axis < firstEntries.Length; axis++)
            {
                profiles.Offer(firstEntries[axis] + feed.Indices[axis], loss, point);
            }
        }

        public override IMessage Collect() => new SearchMessage { Points = Points, Profiles = profiles.TakeChanges() };
    }
}
