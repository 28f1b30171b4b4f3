using System.Runtime.CompilerServices;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Simulators;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tallies;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Fitting;

/// <summary>Counts the points of the near-best set and of each confidence region, and finds their parameters' ranges.</summary>
internal sealed class NearBest(Plan plan) : IProcedure
{
    public string Name => "near-best";

    public long Tiles(Setup setup) => plan.TilingOf(setup).Tiles;

    public double Cycles(Setup setup) => new Search(plan).Cycles(setup) / 8;

    public IWork? Open(Setup setup, Gathered brief, Workbench bench) => GridWork.ProfilesIn(brief, setup) is { } profiles
        ? new Work(plan, setup, bench, profiles, [.. Thresholds.For(plan.Job.Fit, setup, profiles.Losses[0]).Select(set => set.Raw)])
        : null;

    private sealed class Work(Plan plan, Setup setup, Workbench bench, Minima profiles, double[] thresholds) : GridWork(plan, setup, bench)
    {
        private readonly int[] varying = setup.Family.Varying;
        private readonly double[] values = new double[setup.Family.Varying.Length];
        private Extent[] sets = [];

        public override double[] Bounds { get; } = [.. Enumerable.Repeat(thresholds.Max(), profiles.Losses.Length)];

        // A profile entry is the least loss of all the points with that value.
        public override bool[] RuledOut => Array.ConvertAll(profiles.Losses, least => least > Bounds[0]);

        public override void Begin(Gathered brief)
        {
            sets = Array.ConvertAll(thresholds, _ => new Extent(varying.Length));
            base.Begin(brief);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Take(Walker walker, double loss)
        {
            walker.ReadParameters(varying, values);
            for (var set = 0; set < sets.Length; set++)
            {
                if (loss <= thresholds[set])
                {
                    sets[set].Add(1, values, values);
                }
            }
        }

        public override Gathered Collect() => new() { Sets = { sets.Select(set => set.Write()) } };
    }
}
