using SweepCluster.Engine.Kernels;

namespace SweepCluster.Engine.Grids;

/// <summary>Where a walk stands that takes a tile's lanes a few at a time: before one row of some lanes.</summary>
/// <param name="FirstLane">Counted from the tile's first. The lanes before it are done in every row.</param>
/// <param name="Row">Its outer combination's place in the tile times the tile's late combinations, plus its turn among those.</param>
/// <param name="Lanes">How many are being taken together. A thread of another SIMD width would have chosen another number.</param>
internal readonly record struct WalkPlace(int FirstLane, long Row, int Lanes)
{
    private const long LaneRadix = CompiledModel.MaxLanes + 1;
    private const long RowRadix = 1L << 40;

    /// <summary>It rises as a walk goes on. The tile's start is 0.</summary>
    public long Number => (((FirstLane * RowRadix) + Row) * LaneRadix) + Lanes;

    public static WalkPlace Of(long number)
    {
        var (rest, lanes) = Math.DivRem(number, LaneRadix);
        var (firstLane, row) = Math.DivRem(rest, RowRadix);
        return new((int)firstLane, row, (int)lanes);
    }
}
