using System.Numerics;
using System.Runtime.CompilerServices;
using static SweepCluster.Engine.Sampling.Lanes;
using static SweepCluster.Engine.Sampling.VectorMath;

namespace SweepCluster.Engine.Sampling;

/// <summary>The binomial distribution for a p of at most a half. Its hat is that of BTRS.</summary>
internal readonly struct BinomialLaw : ICountLaw
{
    public static bool HasTrials => true;

    [MethodImpl(Inline)]
    public static (Doubles A, Doubles B) Recursion(Doubles n, Doubles p)
    {
        var odds = p / (1 - p);
        return ((n + 1) * odds, -odds);
    }

    [MethodImpl(Inline)]
    public static Hat HatFor(Doubles n, Doubles p)
    {
        var mean = n * p;
        var sd = Vector.SquareRoot(mean * (1 - p));
        var b = Fma(sd, All(2.53), 1.15);
        return new(Fma(b, All(0.0248), Fma(p, All(0.01), -0.0873)), b, mean + 0.5, 0.92 - 4.2 / b, (5.1 / b + 2.83) * sd);
    }

    /// <summary>Heights are shares of P(mode). Each term is as small as k - mode, so the test keeps its digits for any n.</summary>
    [MethodImpl(Pass)]
    public static Doubles IsUnder(Doubles n, Doubles p, Doubles k, Doubles height)
    {
        var mode = Vector.Floor((n + 1) * p);
        var (failures, modeFailures) = (n - k, n - mode);
        var log = (k + 0.5) * LogRatio(mode + 1, k + 1)
            + (failures + 0.5) * Log1POfModerate((k - mode) / (failures + 1))
            + (k - mode) * LogRatio(p * (modeFailures + 1), (1 - p) * (mode + 1))
            + (StirlingError.OfLarge(mode) + StirlingError.OfLarge(modeFailures) - StirlingError.Of(k) - StirlingError.Of(failures));
        return (k >= 0) & (failures >= 0) & (LogOfNormal(height) <= log);
    }
}
