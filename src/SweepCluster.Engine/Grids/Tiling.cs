using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Grids;

/// <summary>How a grid's axes are used. It follows from the job alone, because the choice of lanes changes last digits.</summary>
/// <param name="Lanes">The axes whose values lie side by side in vectors.</param>
/// <param name="Late">The axes that leave the early days alone, so that their values can share those days.</param>
/// <param name="Cycles">Roughly what one point costs, before pruning.</param>
internal sealed record Arrangement(Dependence Lanes, Dependence Late, double Cycles);

/// <summary>A grid cut into tiles. A tile is a piece of the lane axes, by a piece of the late axes, by a piece of the others.</summary>
internal sealed class Tiling
{
    public const int MostBranches = 256;

    // Each branch has its own copy of some tables.
    private const int MostTableValues = 1 << 21;

    private readonly ScatteredOrder order;

    /// <param name="points">About how many a tile should have.</param>
    /// <param name="tableValues">How many values the tables of one branch may have.</param>
    public Tiling(Grid grid, Arrangement arrangement, double points, long tableValues)
    {
        Lanes = new(grid, arrangement.Lanes);
        Late = new(grid, arrangement.Late);
        Outer = new(grid, ~(arrangement.Lanes | arrangement.Late));
        LaneCut = Cut.Evenly(Lanes.Count, points, CompiledModel.MaxLanes);
        LateCut = Cut.Evenly(Late.Count, points / LaneCut.Size, (int)Math.Clamp(MostTableValues / (tableValues + 1), 1, MostBranches));
        OuterCut = Cut.Evenly(Outer.Count, points / LaneCut.Size / LateCut.Size);
        Tiles = LaneCut.Pieces * LateCut.Pieces * OuterCut.Pieces;
        order = new(Tiles);
    }

    public Subgrid Lanes { get; }

    public Subgrid Late { get; }

    public Subgrid Outer { get; }

    public Cut LaneCut { get; }

    public Cut LateCut { get; }

    public Cut OuterCut { get; }

    public long Tiles { get; }

    public (Piece Lanes, Piece Late, Piece Outer) this[long tile]
    {
        get
        {
            var (rest, outer) = Math.DivRem(order[tile], OuterCut.Pieces);
            var (lanes, late) = Math.DivRem(rest, LateCut.Pieces);
            return (LaneCut[lanes], LateCut[late], OuterCut[outer]);
        }
    }
}
