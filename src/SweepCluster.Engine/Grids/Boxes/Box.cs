using System.Runtime.CompilerServices;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Grids;

/// <summary>A range of a subgrid's combinations, with both ends, counted from the first that a <see cref="Slab"/> has.</summary>
/// <param name="Bound">The greatest bound of the profile entries that it touches, when it was last measured.</param>
/// <param name="Promise">How much nearer to being ruled out a cut across this side is expected to bring its box.</param>
internal record struct Side(int First, int Last, double Bound = double.PositiveInfinity, double Promise = 1)
{
    public readonly int Count => Last - First + 1;

    public readonly Piece Range => new(First, Count);

    public readonly bool Meets(Side other) => First <= other.Last && other.First <= Last;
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
    public double Least;

    public Box(Side lanes, Side late, Side outer)
    {
        Sides[Lanes] = lanes;
        Sides[Late] = late;
        Sides[Outer] = outer;
        Least = double.NegativeInfinity;
    }

    /// <summary>No point of the box is wanted if its loss is above this.</summary>
    public readonly double Bound
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => double.MaxNative(Sides[Lanes].Bound, double.MaxNative(Sides[Late].Bound, Sides[Outer].Bound));
    }

    public readonly bool IsRuledOut => Least > Bound || double.IsPositiveInfinity(Least);

    /// <summary>How far it is from being ruled out, from 0 to 1.</summary>
    public readonly double Gap
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => IsRuledOut ? 0 : 1 - (Least > 0 ? Least / Bound : 0);
    }

    public readonly int Rows => Sides[Late].Count * Sides[Outer].Count;

    [InlineArray(SideCount)]
    public struct ThreeSides
    {
        private Side first;
    }
}
