using System.Runtime.CompilerServices;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Simulators;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tallies;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Fitting;

/// <summary>Finds the best point, and the best at each value of each axis. Those found so far are the bounds that prune the rest.</summary>
internal sealed class Search(Plan plan) : IProcedure
{
    /// <summary>What pruning usually leaves of the work.</summary>
    private const double Unpruned = 0.3;

    public string Name => "search";

    public long Tiles(Setup setup) => plan.TilingOf(setup).Tiles;

    public double Cycles(Setup setup) => Unpruned * setup.Grid.Combinations * plan.ArrangementOf(setup).Cycles;

    public IWork Open(Setup setup, Gathered brief, Workbench bench) => new Work(plan, setup, bench);

    private sealed class Work(Plan plan, Setup setup, Workbench bench) : GridWork(plan, setup, bench)
    {
        private readonly Minima profiles = new(setup.Grid.Entries);
        private readonly int[] firstEntries = setup.Grid.FirstEntries;

        public override double[] Bounds => profiles.Losses;

        public override void Begin(Gathered brief)
        {
            profiles.Add(brief.Profiles);
            base.Begin(brief);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Take(Walker walker, double loss)
        {
            var point = walker.Point;
            profiles.Offer(0, loss, point);
            for (var axis = 0; axis < firstEntries.Length; axis++)
            {
                profiles.Offer(firstEntries[axis] + walker.Indices[axis], loss, point);
            }
        }

        public override Gathered Collect() => new() { Points = Points, Profiles = profiles.TakeNews() };
    }
}
