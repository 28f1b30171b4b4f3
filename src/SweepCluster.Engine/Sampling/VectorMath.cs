using System.Numerics;
using System.Runtime.CompilerServices;
using static SweepCluster.Engine.Sampling.Lanes;
using Words = System.Numerics.Vector<ulong>;

namespace SweepCluster.Engine.Sampling;

/// <summary>
/// Exp, log and their kin from their series, right to three units in the last place. They owe nothing to the C library, so their digits
/// are the same at every width and on every machine. NaN, infinities and arguments out of range give what IEEE 754 asks.
/// </summary>
/// <remarks>
/// A vector with no extreme lane takes a short cut, which gives the same digits. The forms for columns work on whole vectors, so a
/// column is padded to a multiple of 8. They may work in place.
/// </remarks>
internal static unsafe class VectorMath
{
    private const double Ln2 = 0.6931471805599453;
    private const double Ln2Remainder = 2.3190468138462996e-17;
    private const double LeastNormal = 2.2250738585072014e-308;

    /// <summary>Adding it rounds a small number to a whole one, which is left in the lowest bits.</summary>
    private const double Rounder = 1.5 * (1L << 52);

    [MethodImpl(Pass)]
    public static void Exp(double* x, double* result, int count)
    {
        for (var i = 0; i < count; i += Doubles.Count)
        {
            Exp(Load(x + i)).Store(result + i);
        }
    }

    [MethodImpl(Pass)]
    public static void ExpM1(double* x, double* result, int count)
    {
        for (var i = 0; i < count; i += Doubles.Count)
        {
            ExpM1(Load(x + i)).Store(result + i);
        }
    }

    [MethodImpl(Pass)]
    public static void Log(double* x, double* result, int count)
    {
        for (var i = 0; i < count; i += Doubles.Count)
        {
            Log(Load(x + i)).Store(result + i);
        }
    }

    [MethodImpl(Pass)]
    public static void Log1P(double* x, double* result, int count)
    {
        for (var i = 0; i < count; i += Doubles.Count)
        {
            Log1P(Load(x + i)).Store(result + i);
        }
    }

    [MethodImpl(Inline)]
    public static Doubles Exp(Doubles x)
    {
        if (AreAll(Vector.Abs(x) < 600))
        {
            return ExpOfModerate(x);
        }

        var rest = Reduce(Clamp(x, -746, 710), out var twos);

        // The power of two is applied in halves, since near overflow and underflow it is no normal number itself.
        var biased = twos + new Words(2 * 1023);
        var half = biased >> 1;
        var scale = (Doubles)(half << 52);
        return Fma(scale, rest, scale) * (Doubles)((biased - half) << 52);
    }

    /// <summary>Exp for an x between -600 and 600.</summary>
    [MethodImpl(Inline)]
    public static Doubles ExpOfModerate(Doubles x)
    {
        var rest = Reduce(x, out var twos);
        var scale = (Doubles)((twos + new Words(1023)) << 52);
        return Fma(scale, rest, scale);
    }

    /// <summary>exp(x) - 1, which keeps its digits near 0.</summary>
    [MethodImpl(Inline)]
    public static Doubles ExpM1(Doubles x)
    {
        var rest = Reduce(AreAll(Vector.Abs(x) < 40) ? x : Clamp(x, -40, 710), out var twos);
        var halfScale = (Doubles)((twos + new Words(1022)) << 52);
        var half = Fma(halfScale, rest, halfScale - 0.5);
        return half + half;
    }

    [MethodImpl(Inline)]
    public static Doubles Log(Doubles x)
    {
        if (AreAll(IsFiniteFrom(x, LeastNormal)))
        {
            return LogOfNormal(x);
        }

        var isTiny = x < LeastNormal;
        var log = LogOfNormal(Select(isTiny, x * (1L << 54), x)) - (isTiny & All(54 * Ln2));
        var edge = Select(IsZero(x), All(double.NegativeInfinity), Select(x < 0, All(double.NaN), x));
        return Select(IsFiniteFrom(x, double.Epsilon), log, edge);
    }

    /// <summary>log(1 + x), which keeps its digits near 0.</summary>
    [MethodImpl(Inline)]
    public static Doubles Log1P(Doubles x)
    {
        var sum = x + 1;
        return Log(sum) + (IsFiniteFrom(sum, double.Epsilon) & ((x - (sum - 1)) / sum));
    }

    /// <summary>Log1P for a finite x above -1.</summary>
    [MethodImpl(Inline)]
    public static Doubles Log1POfModerate(Doubles x)
    {
        var sum = x + 1;
        return LogOfNormal(sum) + (x - (sum - 1)) / sum;
    }

    /// <summary>Log for a positive, finite x that is not subnormal.</summary>
    [MethodImpl(Inline)]
    public static Doubles LogOfNormal(Doubles x) => LogRatio(x, Doubles.One);

    /// <summary>log(a / b) for positive normal numbers. It keeps its digits where they are close, and takes one division.</summary>
    [MethodImpl(Inline)]
    public static Doubles LogRatio(Doubles a, Doubles b)
    {
        // The bits of a double are nearly its logarithm. So this finds the power of two that brings a within a factor 1.5 of b.
        var twos = ((Words)a - (Words)b + new Words(1UL << 51)) & new Words(0xFFFUL << 52);
        var near = (Doubles)((Words)a - twos);
        var exponent = ToDoubles((twos ^ new Words(1UL << 63)) >> 52) - 2048;

        // log(near / b) = 2 atanh(s), in two chains to halve the latency.
        var s = (near - b) / (near + b);
        var s2 = s * s;
        var s4 = s2 * s2;
        var even = Fma(Fma(Fma(Fma(All(2.0 / 19), s4, 2.0 / 15), s4, 2.0 / 11), s4, 2.0 / 7), s4, 2.0 / 3);
        var odd = Fma(Fma(Fma(Fma(All(2.0 / 21), s4, 2.0 / 17), s4, 2.0 / 13), s4, 2.0 / 9), s4, 2.0 / 5);
        return Fma(exponent, All(Ln2), Fma(Fma(odd, s2, even), s * s2, s + s));
    }

    /// <summary>sin(π x) for an x between -1/2 and 1/2.</summary>
    [MethodImpl(Inline)]
    public static Doubles SinPi(Doubles x)
    {
        var y = x * Math.PI;
        var y2 = y * y;
        var y4 = y2 * y2;
        var even = Fma(Fma(Fma(Fma(All(1.0 / 355687428096000), y4, 1.0 / 6227020800), y4, 1.0 / 362880), y4, 1.0 / 120), y4, 1);
        var odd = Fma(Fma(Fma(All(1.0 / 121645100408832000), y4, 1.0 / 1307674368000), y4, 1.0 / 39916800), y4, 1.0 / 5040);
        return y * Fma(Fma(odd, y4, 1.0 / 6), -y2, even);
    }

    /// <summary>NaN passes through.</summary>
    [MethodImpl(Inline)]
    private static Doubles Clamp(Doubles x, double least, double most) => Select(x < least, All(least), Select(x > most, All(most), x));

    /// <summary>Splits exp(x) into 2^twos (1 + result). Only the lowest 13 bits of <paramref name="twos"/> count.</summary>
    [MethodImpl(Inline)]
    private static Doubles Reduce(Doubles x, out Words twos)
    {
        var shifted = Fma(x, All(1 / Ln2), Rounder);
        twos = (Words)shifted;
        var whole = shifted - Rounder;
        var r = Fma(whole, All(-Ln2Remainder), Fma(whole, All(-Ln2), x));
        var r2 = r * r;
        var even = Fma(Fma(Fma(Fma(Fma(All(1.0 / 479001600), r2, 1.0 / 3628800), r2, 1.0 / 40320), r2, 1.0 / 720), r2, 1.0 / 24), r2, 0.5);
        var odd = Fma(Fma(Fma(Fma(All(1.0 / 6227020800), r2, 1.0 / 39916800), r2, 1.0 / 362880), r2, 1.0 / 5040), r2, 1.0 / 120);
        return Fma(Fma(Fma(odd, r2, 1.0 / 6), r, even), r2, r);
    }
}
