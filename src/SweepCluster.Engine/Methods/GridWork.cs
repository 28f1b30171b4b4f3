using Google.Protobuf;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods;

/// <summary>Work that walks the tiles of a region's grid and takes the points within its bounds.</summary>
internal abstract class GridWork(Plan plan, RegionPlan region, SimulatorPool pool) : IWork, IPointSink
{
    /// <summary>What pruning usually leaves of the work.</summary>
    private const double Unpruned = 0.3;

    private Walker? walker;

    public abstract double[] Bounds { get; }

    public virtual bool[]? RuledOut => null;

    public virtual long Points => 0;

    protected RegionPlan Region => region;

    /// <summary>Points in the tiles since <see cref="Begin"/>, without those that are ruled out.</summary>
    protected long Walked { get; private set; }

    protected virtual RegionInputs Inputs => region.Inputs;

    /// <summary>Roughly what a walk over a region's whole grid costs.</summary>
    public static double Cycles(Plan plan, RegionPlan region) => Unpruned * region.Grid.Combinations * plan.ArrangementOf(region).Cycles;

    public virtual void Begin(ByteString brief)
    {
        walker ??= MakeWalker();
        Walked = 0;
    }

    public void Run(long tile) => Walked += walker!.Walk(tile);

    public abstract void Take(Walker walker, double loss);

    public abstract IMessage Collect();

    protected virtual CompiledModel Compile(Dependence lanes) => region.Kernels.Loss(lanes);

    private Walker MakeWalker()
    {
        var tiling = plan.TilingOf(region);
        var simulator = pool.For(Compile(plan.ArrangementOf(region).Lanes), (int)tiling.LaneCut.Size);
        var canPrune = region.Kernels.Comparisons.All(comparison => comparison.Series.NeverFalls);
        return new(region.Grid, tiling, simulator, Inputs, plan.Options with { Prune = plan.Options.Prune && canPrune }, this);
    }
}
