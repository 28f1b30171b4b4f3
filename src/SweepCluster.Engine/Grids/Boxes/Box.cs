using System.Runtime.CompilerServices;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Grids;

/// <summary>A range of a subgrid's combinations, with both ends, counted from the first that a <see cref="Slab"/> has.</summary>
/// <param name="Threshold">The greatest bound of the profile entries that it touches, as of its last update.</param>
/// <param name="ExpectedGain">By how much a cut across this side is expected to narrow its box's <see cref="Box.Gap"/>.</param>
internal record struct Side(int First, int Last, double Threshold = double.PositiveInfinity, double ExpectedGain = 1)
{
    public readonly int Count => Last - First + 1;

    public readonly Piece Range => new(First, Count);

    public readonly bool Overlaps(Side other) => First <= other.Last && other.First <= Last;
}

/// <summary>Part of a grid: a range of lanes, by a range of late combinations, by a range of outer ones.</summary>
internal struct Box
{
    public const int Lanes = 0;
    public const int Late = 1;
    public const int Outer = 2;
    public const int SideCount = 3;

    public ThreeSides Sides;

    /// <summary>No point of the box has a finite loss below this.</summary>
    public double LowerBound;

    public Box(Side lanes, Side late, Side outer)
    {
        Sides[Lanes] = lanes;
        Sides[Late] = late;
        Sides[Outer] = outer;
        LowerBound = double.NegativeInfinity;
    }

    /// <summary>No point of the box is wanted if its loss is above this.</summary>
    public readonly double Threshold
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => double.MaxNative(Sides[Lanes].Threshold, double.MaxNative(Sides[Late].Threshold, Sides[Outer].Threshold));
    }

    public readonly bool IsRuledOut => LowerBound > Threshold || double.IsPositiveInfinity(LowerBound);

    /// <summary>The relative gap between its lower bound and its threshold, from 0 (ruled out) to 1.</summary>
    public readonly double Gap
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => IsRuledOut ? 0 : 1 - (LowerBound > 0 ? LowerBound / Threshold : 0);
    }

    public readonly int Rows => Sides[Late].Count * Sides[Outer].Count;

    [InlineArray(SideCount)]
    public struct ThreeSides
    {
        private Side first;
    }
}
