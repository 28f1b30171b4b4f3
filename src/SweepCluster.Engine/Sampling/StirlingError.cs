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

    /// <remarks>It makes no call for a small k, or its caller would keep every vector in memory.</remarks>
    [MethodImpl(Inline)]
    public static Doubles Of(Doubles k)
    {
        var error = OfLarge(k);
        if (Signs((k >= 0) & (k < SeriesFrom)) != 0)
        {
            for (var small = 0; small < SeriesFrom; small++)
            {
                error = Select(IsZero(k - small), All(Table[small]), error);
            }
        }

        return error;
    }

    /// <summary>For a k of 15 or more.</summary>
    [MethodImpl(Inline)]
    public static Doubles OfLarge(Doubles k)
    {
        var r = 1 / (k + 1);
        var r2 = r * r;
        return r * Fma(Fma(Fma(All(-1.0 / 1680), r2, 1.0 / 1260), r2, -1.0 / 360), r2, 1.0 / 12);
    }
}
