global using Doubles = System.Numerics.Vector<double>;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SweepCluster.Engine.Sampling;

/// <summary>Arithmetic on the runtime's own vector, whose width follows the CPU. A comparison gives a mask.</summary>
/// <remarks>
/// The samplers use only operations that IEEE 754 defines to the last bit, and none that mixes lanes. So every width gives the same
/// digits. The JIT knows this vector's operations, whereas those of a generic wrapper would exhaust its budget for inlining.
/// </remarks>
internal static unsafe class Lanes
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>For a loop over a column: optimised from its first call, and with an inlining budget of its own.</summary>
    public const MethodImplOptions Pass = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    [MethodImpl(Inline)]
    public static Doubles All(double value) => new(value);

    [MethodImpl(Inline)]
    public static Doubles Load(double* column) => *(Doubles*)column;

    [MethodImpl(Inline)]
    public static Doubles Select(Doubles mask, Doubles ifTrue, Doubles ifFalse) => Vector.ConditionalSelect(mask, ifTrue, ifFalse);

    /// <summary>a b + c, rounded once.</summary>
    [MethodImpl(Inline)]
    public static Doubles Fma(Doubles a, Doubles b, Doubles c) => Vector.FusedMultiplyAdd(a, b, c);

    [MethodImpl(Inline)]
    public static Doubles Fma(Doubles a, Doubles b, double c) => Vector.FusedMultiplyAdd(a, b, new Doubles(c));

    [MethodImpl(Inline)]
    public static Doubles IsZero(Doubles a) => Vector.Equals<double>(a, Doubles.Zero);

    [MethodImpl(Inline)]
    public static Doubles IsFinite(Doubles a) => Vector.Abs(a) < double.PositiveInfinity;

    [MethodImpl(Inline)]
    public static Doubles IsFiniteFrom(Doubles a, double least) => (a >= least) & (a < double.PositiveInfinity);

    /// <summary>Whole numbers below 2^52, as doubles.</summary>
    [MethodImpl(Inline)]
    public static Doubles ToDoubles(Vector<ulong> whole) => (Doubles)(whole | new Vector<ulong>(0x4330000000000000)) - (1L << 52);

    /// <summary>The sign of each lane, the first in the lowest bit. A mask has it set where it is true.</summary>
    [MethodImpl(Inline)]
    public static uint Signs(Doubles a) =>
        Doubles.Count == 4 ? a.AsVector256().ExtractMostSignificantBits()
        : Doubles.Count == 2 ? a.AsVector128().ExtractMostSignificantBits()
        : (uint)a.AsVector512().ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static bool AreAll(Doubles mask) => Signs(mask) == (1u << Doubles.Count) - 1;

    /// <summary>The entries of a column at one vector's worth of places.</summary>
    [MethodImpl(Inline)]
    public static Doubles Gather(double* column, byte* at) =>
        Doubles.Count == 4 ? Vector256.Create(column[at[0]], column[at[1]], column[at[2]], column[at[3]]).AsVector()
        : Doubles.Count == 2 ? Vector128.Create(column[at[0]], column[at[1]]).AsVector()
        : GatherEight(column, at);

    [MethodImpl(Inline)]
    private static Doubles GatherEight(double* column, byte* at) => Vector512.Create(
        column[at[0]], column[at[1]], column[at[2]], column[at[3]], column[at[4]], column[at[5]], column[at[6]], column[at[7]]).AsVector();

    extension(Doubles)
    {
        [MethodImpl(Inline)]
        public static Doubles operator +(Doubles a, double b) => a + new Doubles(b);

        [MethodImpl(Inline)]
        public static Doubles operator -(Doubles a, double b) => a - new Doubles(b);

        [MethodImpl(Inline)]
        public static Doubles operator -(double a, Doubles b) => new Doubles(a) - b;

        [MethodImpl(Inline)]
        public static Doubles operator /(double a, Doubles b) => new Doubles(a) / b;

        [MethodImpl(Inline)]
        public static Doubles operator <(Doubles a, double b) => Vector.LessThan<double>(a, new Doubles(b));

        [MethodImpl(Inline)]
        public static Doubles operator >(Doubles a, double b) => Vector.GreaterThan<double>(a, new Doubles(b));

        [MethodImpl(Inline)]
        public static Doubles operator <=(Doubles a, double b) => Vector.LessThanOrEqual<double>(a, new Doubles(b));

        [MethodImpl(Inline)]
        public static Doubles operator >=(Doubles a, double b) => Vector.GreaterThanOrEqual<double>(a, new Doubles(b));

        [MethodImpl(Inline)]
        public static Doubles operator <=(Doubles a, Doubles b) => Vector.LessThanOrEqual<double>(a, b);

        [MethodImpl(Inline)]
        public static Doubles operator >=(Doubles a, Doubles b) => Vector.GreaterThanOrEqual<double>(a, b);
    }
}
