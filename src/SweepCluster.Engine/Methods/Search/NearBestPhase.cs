using System.Runtime.CompilerServices;
using Google.Protobuf;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Search;

/// <summary>Counts the points of the near-best set and of each confidence region, and finds their parameters' ranges.</summary>
internal sealed class NearBestPhase(Plan plan) : IPhase
{
    public string Name => "near-best";

    /// <summary>The near-best set's threshold, and then each confidence region's.</summary>
    /// <param name="best">The least raw loss.</param>
    public static Threshold[] Thresholds(FitOptions fit, RegionPlan region, double best)
    {
        var axes = region.Grid.Axes.Count;
        var near = new Threshold(region.Scale.WorseBy(best, fit.Tolerance));
        return axes == 0 || region.Scale.Observations <= axes ? [near] : [near, .. region.Scale.Regions(best, axes, fit.Level)];
    }

    public long Tiles(RegionPlan region) => plan.TilingOf(region).Tiles;

    public double Cycles(RegionPlan region) => GridWork.Cycles(plan, region) / 8;

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies) =>
        tallies[region.Index].Profiles is { } profiles
            ? new SearchBrief { Shortlist = Shortlist.Write(profiles, RawThresholds(region, profiles.Losses[0]).Max()) }
            : new SearchBrief();

    public IWork? Open(RegionPlan region, ByteString brief, SimulatorPool pool) =>
        SearchBrief.Parser.Read(brief.Memory).Shortlist is { } shortlist
            ? new Work(plan, region, pool, shortlist.RuledOut(region.Grid), RawThresholds(region, shortlist.Least))
            : null;

    private double[] RawThresholds(RegionPlan region, double best) => [.. Thresholds(plan.Job.Fit, region, best).Select(set => set.Raw)];

    private sealed class Work(Plan plan, RegionPlan region, SimulatorPool pool, bool[] ruledOut, double[] thresholds)
        : GridWork(plan, region, pool)
    {
        private readonly int[] varying = region.Kernels.Varying;
        private readonly double[] values = new double[region.Kernels.Varying.Length];
        private Extent[] sets = [];

        public override double[] Bounds { get; } = [.. Enumerable.Repeat(thresholds.Max(), region.Grid.Entries)];

        public override bool[] RuledOut => ruledOut;

        public override void Begin(ByteString brief)
        {
            sets = Array.ConvertAll(thresholds, _ => new Extent(varying.Length));
            base.Begin(brief);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Take(PointFeed feed, double loss)
        {
            feed.ReadParameters(varying, values);
            for (var set = 0; set < sets.Length; set++)
            {
                if (loss <= thresholds[set])
                {
                    sets[set].Add(1, values, values);
                }
            }
        }

        public override IMessage Collect() => new SearchMessage { Sets = { sets.Select(set => set.Write()) } };
    }
}
