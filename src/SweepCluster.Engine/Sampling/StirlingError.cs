using System.Numerics;
using System.Runtime.CompilerServices;
using static SweepCluster.Engine.Sampling.Lanes;

namespace SweepCluster.Engine.Sampling;

/// <summary>log k! less Stirling's approximation of it, (k + ½) log(k + 1) - (k + 1) + log(2π) / 2, for whole numbers k.</summary>
internal static class StirlingError
{
    /// <summary>From here on, four terms of the series are right to 14 decimals.</summary>
    private const int SeriesFrom = 15;

    private static ReadOnlySpan<double> Table =>
    [
        0.08106146679532726, 0.0413406959554093, 0.02767792568499834, 0.020790672103765093, 0.016644691189821193,
        0.013876128823070748, 0.01189670994589177, 0.010411265261972096, 0.009255462182712733, 0.00833056343336287,
        0.007573675487951841, 0.00694284010720953, 0.006408994188004207, 0.0059513701127588475, 0.005554733551962801,
    ];

    [MethodImpl(Inline)]
    public static Doubles Of(Doubles k) => Signs(k < SeriesFrom) == 0 ? OfLarge(k) : OfAny(k);

    /// <summary>For a k of 15 or more.</summary>
    [MethodImpl(Inline)]
    public static Doubles OfLarge(Doubles k)
    {
        var r = 1 / (k + 1);
        var r2 = r * r;
        return r * Fma(Fma(Fma(All(-1.0 / 1680), r2, 1.0 / 1260), r2, -1.0 / 360), r2, 1.0 / 12);
    }

    [MethodImpl(Pass)]
    private static Doubles OfAny(Doubles k)
    {
        var error = OfLarge(k);
        for (var lane = 0; lane < Doubles.Count; lane++)
        {
            if (k[lane] is >= 0 and < SeriesFrom and var small)
            {
                error = error.WithElement(lane, Table[(int)small]);
            }
        }

        return error;
    }
}
