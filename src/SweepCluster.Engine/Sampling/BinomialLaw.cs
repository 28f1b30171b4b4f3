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
    /// <remarks>Each term has a loop of its own, since together they would not fit the registers.</remarks>
    [MethodImpl(Pass)]
    public static unsafe void LogChances(int count, double* ns, double* ps, double* ks, double* logs)
    {
        for (nint i = 0; i < count; i += Doubles.Count)
        {
            var (n, k, mode) = (Load(ns + i), Load(ks + i), Mode(ns + i, ps + i));
            var errors = StirlingError.OfLarge(mode) + StirlingError.OfLarge(n - mode);
            errors -= StirlingError.Of(k);
            errors -= StirlingError.Of(n - k);
            (errors | (k < 0) | (n - k < 0)).Store(logs + i);
        }

        for (nint i = 0; i < count; i += Doubles.Count)
        {
            Fma(LogRatio(Mode(ns + i, ps + i) + 1, Load(ks + i) + 1), Load(ks + i) + 0.5, Load(logs + i)).Store(logs + i);
        }

        for (nint i = 0; i < count; i += Doubles.Count)
        {
            var failures = Load(ns + i) - Load(ks + i);
            var log = Log1POfModerate((Load(ks + i) - Mode(ns + i, ps + i)) / (failures + 1));
            Fma(log, failures + 0.5, Load(logs + i)).Store(logs + i);
        }

        for (nint i = 0; i < count; i += Doubles.Count)
        {
            var (p, mode) = (Load(ps + i), Mode(ns + i, ps + i));
            Fma(LogRatio(p * (Load(ns + i) - mode + 1), (1 - p) * (mode + 1)), Load(ks + i) - mode, Load(logs + i)).Store(logs + i);
        }
    }

    [MethodImpl(Inline)]
    private static unsafe Doubles Mode(double* n, double* p) => Vector.Floor((Load(n) + 1) * Load(p));
}
