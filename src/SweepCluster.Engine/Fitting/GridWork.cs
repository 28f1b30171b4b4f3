using SweepCluster.Engine.Compiler;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Simulators;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tallies;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Fitting;

/// <summary>Work that walks the tiles of a region's grid and takes the points within its bounds.</summary>
internal abstract class GridWork(Plan plan, Setup setup, Workbench bench) : IWork, ISieve
{
    private Walker? walker;

    public abstract double[] Bounds { get; }

    public virtual bool[]? RuledOut => null;

    protected Setup Setup => setup;

    /// <summary>Points in the tiles since <see cref="Begin"/>.</summary>
    protected long Points { get; private set; }

    protected virtual Feed Feed => setup.Feed;

    /// <summary>The search's profiles, or null if it found no fit.</summary>
    public static Minima? ProfilesIn(Gathered brief, Setup setup)
    {
        var profiles = new Minima(setup.Grid.Entries);
        profiles.Add(brief.Profiles);
        return profiles.Has(0) ? profiles : null;
    }

    public virtual void Begin(Gathered brief)
    {
        var tiling = plan.TilingOf(setup);
        walker ??= new(
            setup.Grid, tiling, bench.For(Compile(plan.ArrangementOf(setup).Lanes), (int)tiling.LaneCut.Size), Feed, plan.Options, this);
        Points = 0;
    }

    public void Run(long tile) => Points += walker!.Walk(tile);

    public abstract void Take(Walker walker, double loss);

    public abstract Gathered Collect();

    protected virtual CompiledModel Compile(Dependence lanes) => setup.Family.Loss(lanes);
}
