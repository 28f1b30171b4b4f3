using System.Numerics;
using System.Runtime.CompilerServices;
using static SweepCluster.Engine.Sampling.Lanes;
using static SweepCluster.Engine.Sampling.VectorMath;

namespace SweepCluster.Engine.Sampling;

/// <summary>The Poisson distribution with mean p. Its hat is that of PTRS.</summary>
internal readonly struct PoissonLaw : ICountLaw
{
    /// <summary>The published hat is up to 0.55 % too low, and the published squeeze too high. These factors mend them.</summary>
    private const double HatLift = 1.01, SqueezeCut = 0.98;

    private const double RootOfTwoPi = 2.5066282746310002;

    public static bool HasTrials => false;

    [MethodImpl(Inline)]
    public static (Doubles A, Doubles B) Recursion(Doubles n, Doubles p) => (p, Doubles.Zero);

    [MethodImpl(Inline)]
    public static Hat HatFor(Doubles n, Doubles p)
    {
        var sd = Vector.SquareRoot(p);
        var b = Fma(sd, All(2.53), 0.931);
        var scale = (1.1328 / (b - 3.4) + 1.1239) * sd * (HatLift * RootOfTwoPi);
        return new(Fma(b, All(0.02483), -0.059), b, p + 0.43, (0.9277 - 3.6224 / (b - 2)) * SqueezeCut, scale);
    }

    /// <summary>In units of 1 / √(2π p). Each term is as small as k - p, so the sum keeps its digits for any mean.</summary>
    [MethodImpl(Pass)]
    public static unsafe void LogChances(int count, double* ns, double* ps, double* ks, double* logs)
    {
        for (nint i = 0; i < count; i += Doubles.Count)
        {
            var (p, k) = (Load(ps + i), Load(ks + i));
            ((k + 1 - p - StirlingError.Of(k)) | (k < 0)).Store(logs + i);
        }

        for (nint i = 0; i < count; i += Doubles.Count)
        {
            Fma(LogRatio(Load(ps + i), Load(ks + i) + 1), Load(ks + i) + 0.5, Load(logs + i)).Store(logs + i);
        }
    }
}
