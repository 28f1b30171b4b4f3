using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Google.Protobuf;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Bootstrap;

/// <summary>
/// Refits every replicate over the whole grid in one pass. A kernel screens out the points that no pattern of signs could make
/// win, and the few that are left are scored against all replicates.
/// </summary>
internal sealed class RefitPhase(Plan plan, BootstrapOptions options) : IPhase
{
    public string Name => "bootstrap";

    public long Tiles(RegionPlan region) => plan.TilingOf(region).Tiles;

    public double Cycles(RegionPlan region) => GridWork.Cycles(plan, region);

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies)
    {
        if (tallies[region.Index].Profiles is not { } profiles)
        {
            return new BootstrapBrief();
        }

        // A replicate is within 2 norms of the counts, and its winner within 1 of it. So the winner's loss is at most (3 norms)².
        var norm = ResidualNorm(region, profiles.Losses[0]);
        return new BootstrapBrief
        {
            Shortlist = Shortlist.Write(profiles, 9 * norm * norm),
            Replicates = tallies[region.Index].Part<BootstrapTally>().Replicates.All(),
        };
    }

    public IWork? Open(RegionPlan region, ByteString brief, SimulatorPool pool) =>
        BootstrapBrief.Parser.Read(brief.Memory).Shortlist is { } shortlist ? new Work(plan, options, region, pool, shortlist) : null;

    /// <summary>
    /// The length of the best fit's residuals. The screen and the scores round differently, so this errs on the side of letting a
    /// point through.
    /// </summary>
    private static double ResidualNorm(RegionPlan region, double least) =>
        (1 + 1e-9) * Math.Sqrt(least) + 1e-9 * Math.Sqrt(region.Inputs.Channels[0].Values.Sum(one => one.Value * one.Value));

    private sealed class Work : GridWork
    {
        private readonly Residuals residuals;
        private readonly Replicates replicates;
        private readonly List<long> waiting = [];
        private readonly double[] best;
        private readonly int[] blockOf;
        private readonly int blocks;
        private readonly int mostWaiting;

        public Work(Plan plan, BootstrapOptions options, RegionPlan region, SimulatorPool pool, ShortlistMessage shortlist)
            : base(plan, region, pool)
        {
            var observations = region.Inputs.Channels[0].Values;
            residuals = new(region, pool);
            mostWaiting = residuals.Capacity;
            replicates = new(options, region);
            blocks = Replicates.BlocksOf(options, region);
            best = residuals.OfPoint(shortlist.Best);
            blockOf = [.. observations.Select(observation => observation.Row / options.BlockDays)];
            Inputs = region.Inputs with
            {
                BlockDays = options.BlockDays,
                Mirrors = [.. observations.Zip(best, (one, residual) => one.Value - 2 * residual * Math.Sqrt(one.Span))],
            };

            var norm = ResidualNorm(region, shortlist.Least);
            Bounds = [.. Enumerable.Repeat(norm * norm, region.Grid.Entries)];
            RuledOut = shortlist.RuledOut(region.Grid);
        }

        public override double[] Bounds { get; }

        public override bool[] RuledOut { get; }

        protected override RegionInputs Inputs { get; }

        public override void Begin(ByteString brief)
        {
            replicates.Least.Add(BootstrapBrief.Parser.Read(brief.Memory).Replicates);
            base.Begin(brief);
        }

        public override void Take(PointFeed feed, double loss)
        {
            waiting.Add(feed.Point);
            if (waiting.Count == mostWaiting)
            {
                ScoreWaiting();
            }
        }

        public override IMessage Collect()
        {
            if (waiting.Count > 0)
            {
                ScoreWaiting();
            }

            return new BootstrapMessage { Replicates = replicates.Least.TakeChanges() };
        }

        protected override CompiledModel Compile(Dependence lanes) => ReplicateScreen.Compile(Region.Kernels, lanes);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void ScoreWaiting()
        {
            residuals.Run(CollectionsMarshal.AsSpan(waiting));
            var sums = new Eight[blocks];
            var crossTerms = new double[blocks];
            for (var first = 0; first < waiting.Count; first += Wide.Count)
            {
                var distance = Eight.Zero;
                Array.Clear(sums);
                for (var i = 0; i < best.Length; i++)
                {
                    var u = Vector512.Create(best[i]) - MemoryMarshal.Cast<double, Eight>(residuals.Of(i))[first / Wide.Count];
                    distance += u * u;
                    sums[blockOf[i]] += u * (-2 * best[i]);
                }

                for (var lane = 0; lane < Math.Min(Wide.Count, waiting.Count - first); lane++)
                {
                    for (var block = 0; block < blocks; block++)
                    {
                        crossTerms[block] = sums[block][lane];
                    }

                    if (double.IsFinite(distance[lane]))
                    {
                        Interrupt.Poll();
                        replicates.Offer(waiting[first + lane], distance[lane], crossTerms);
                    }
                }
            }

            waiting.Clear();
        }
    }
}
