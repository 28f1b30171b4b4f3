using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SweepCluster.Engine.Compiler;
using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Simulators;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tallies;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Resampling;

/// <summary>
/// Refits every replicate over the whole grid in one pass. A kernel screens out the points that no pattern of signs could make
/// win, and the few that are left are scored against all replicates.
/// </summary>
internal sealed class Bootstrap(Plan plan, BootstrapOptions options) : IProcedure
{
    public string Name => "bootstrap";

    public long Tiles(Setup setup) => plan.TilingOf(setup).Tiles;

    public double Cycles(Setup setup) => new Search(plan).Cycles(setup);

    public Gathered Brief(RegionTally tally, Piece tiles) => new() { Profiles = tally.Profiles.All(), Replicates = tally.Replicates.All() };

    public IWork? Open(Setup setup, Gathered brief, Workbench bench) =>
        GridWork.ProfilesIn(brief, setup) is { } profiles ? new Work(plan, options, setup, bench, profiles) : null;

    private sealed class Work : GridWork
    {
        private readonly Residuals residuals;
        private readonly Replicates replicates;
        private readonly List<long> waiting = [];
        private readonly double[] best;
        private readonly int[] blockOf;
        private readonly int blocks;

        public Work(Plan plan, BootstrapOptions options, Setup setup, Workbench bench, Minima profiles)
            : base(plan, setup, bench)
        {
            var observations = setup.Feed.Observations;
            (residuals, replicates, blocks) = (new(plan, setup, bench), new(options, setup), Replicates.BlocksOf(options, setup));
            best = residuals.OfPoint(profiles.PointOf(0));
            blockOf = [.. observations.Select(observation => observation.Day / options.BlockDays)];
            Feed = setup.Feed with
            {
                BlockDays = options.BlockDays,
                Mirrors = [.. observations.Zip(best, (one, residual) => one.Count - 2 * residual * Math.Sqrt(one.Span))],
            };

            // The screen and the scores round differently, so the screen errs on the side of letting a point through.
            var reach = (1 + 1e-9) * Math.Sqrt(profiles.Losses[0]) + 1e-9 * Math.Sqrt(observations.Sum(one => one.Count * one.Count));
            Bounds = [.. Enumerable.Repeat(reach * reach, setup.Grid.Entries)];

            // A winner is within the best fit's distance of a replicate, and a replicate within twice that of the counts.
            RuledOut = Array.ConvertAll(profiles.Losses, least => least > 9 * reach * reach);
        }

        public override double[] Bounds { get; }

        public override bool[] RuledOut { get; }

        protected override Feed Feed { get; }

        public override void Begin(Gathered brief)
        {
            replicates.Least.Add(brief.Replicates);
            base.Begin(brief);
        }

        public override void Take(Walker walker, double loss)
        {
            waiting.Add(walker.Point);
            if (waiting.Count == residuals.Capacity)
            {
                ScoreWaiting();
            }
        }

        public override Gathered Collect()
        {
            if (waiting.Count > 0)
            {
                ScoreWaiting();
            }

            return new() { Replicates = replicates.Least.TakeNews() };
        }

        protected override CompiledModel Compile(Dependence lanes) => Setup.Family.Screen(lanes);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void ScoreWaiting()
        {
            residuals.Run(CollectionsMarshal.AsSpan(waiting));
            var (sums, pulls) = (new Eight[blocks], new double[blocks]);
            for (var first = 0; first < waiting.Count; first += Wide.Count)
            {
                var distance = Eight.Zero;
                Array.Clear(sums);
                for (var i = 0; i < best.Length; i++)
                {
                    var u =
                        System.Runtime.Intrinsics.Vector512.Create(best[i]) - MemoryMarshal.Cast<double, Eight>(
                            residuals.Of(i))[first / Wide.Count];
                    distance += u * u;
                    sums[blockOf[i]] += u * (-2 * best[i]);
                }

                for (var lane = 0; lane < Math.Min(Wide.Count, waiting.Count - first); lane++)
                {
                    for (var block = 0; block < blocks; block++)
                    {
                        pulls[block] = sums[block][lane];
                    }

                    if (double.IsFinite(distance[lane]))
                    {
                        replicates.Offer(waiting[first + lane], distance[lane], pulls);
                    }
                }
            }

            waiting.Clear();
        }
    }
}
