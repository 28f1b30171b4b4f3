using Google.Protobuf;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Methods;

/// <summary>Work that walks the tiles of a region's grid and takes the points within its bounds.</summary>
internal abstract class GridWork(Plan plan, RegionPlan region, SimulatorPool pool) : IDivisibleWork, IPointSink
{
    /// <summary>What pruning usually leaves of the work.</summary>
    private const double Unpruned = 0.3;

    // Roughly the counted cycles that it takes to compile the code for boxes, and each node of a model's bounds.
    private const double CompileCycles = 1e8;
    private const double CompileCyclesPerNode = 1e6;

    /// <summary>Boxes are tried only in a sweep that takes this many times as long as compiling them.</summary>
    private const int LeastCompilesPerSweep = 4;

    public abstract double[] Bounds { get; }

    public virtual bool[]? RuledOut => null;

    public virtual Minima? Profiles => null;

    public virtual long Points => 0;

    public bool HasLongTiles => Walker.OfLongTiles is not null;

    public TileWalker Walker => field ??= MakeWalker();

    protected RegionPlan Region => region;

    /// <summary>Points in the tiles since <see cref="Begin"/>, without those that are ruled out.</summary>
    protected long Walked { get; private set; }

    protected virtual RegionInputs Inputs => region.Inputs;

    /// <summary>Roughly what a walk over a region's whole grid costs.</summary>
    public static double Cycles(Plan plan, RegionPlan region) => Unpruned * region.Grid.Combinations * plan.ArrangementOf(region).Cycles;

    public virtual void Begin(ByteString brief) => Walked = 0;

    public void Run(TileBatch batch) => Walked += Walker.Walk(batch.Tiles.First);

    public IEnumerable<long> RunFrom(long tile, long place) =>
        Walker.OfLongTiles!.WalkFrom(tile, WalkPlace.Of(place), points => Walked += points).Select(reached => reached.Number);

    public abstract void Take(PointFeed feed, double loss);

    public abstract IMessage Collect();

    protected virtual CompiledModel Compile(Dependence lanes) => region.Kernels.Loss(lanes);

    private TileWalker MakeWalker()
    {
        var tiling = plan.TilingOf(region);
        var simulator = pool.For(Compile(plan.ArrangementOf(region).Lanes), (int)tiling.LaneCut.Size);
        var canPrune = region.Kernels.Comparisons.All(comparison => comparison.Series.NeverFalls);
        var options = plan.Options with { Prune = plan.Options.Prune && canPrune };
        var walker = new Walker(region.Grid, tiling, simulator, Inputs, options, this);
        var isEager = options.Boxes == BoxPruning.Always;
        var mayUseBoxes = options.Prune && options.Boxes != BoxPruning.Never && !plan.Model.IsContinuous && BoxModel.CanBound(walker.Model);
        if (!mayUseBoxes || !(isEager || BoxesMayPay(walker)))
        {
            return new(walker, null, isEager: false);
        }

        var shape = BoxShape.Of(walker.Model, region.Grid, tiling);
        return new(walker, () => new(walker, region.Kernels.BoxModels.Get(shape, () => BoxModel.For(shape)), pool, isEager), isEager);
    }

    private bool BoxesMayPay(Walker walker)
    {
        if (walker.Tiling.Tiles < TileWalker.LeastTiles)
        {
            return false;
        }

        var sweepCycles = plan.Regions.Where(other => other.Kernels == region.Kernels).Sum(other => Cycles(plan, other));
        var compileCycles = CompileCycles + CompileCyclesPerNode * Node.Reach(walker.Model.Recurrence.Updates).Count;
        return sweepCycles > LeastCompilesPerSweep * compileCycles;
    }
}
