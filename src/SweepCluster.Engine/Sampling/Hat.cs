using System.Numerics;
using System.Runtime.CompilerServices;
using static SweepCluster.Engine.Sampling.Lanes;

namespace SweepCluster.Engine.Sampling;

/// <summary>Hörmann's hat, which turns a uniform u into the candidate floor((2 A / (½ - |u - ½|) + B) (u - ½) + Centre).</summary>
/// <param name="Squeeze">Unless u is near 0 or 1, a second uniform below this accepts the candidate without the full test.</param>
/// <param name="Scale">Lifts the hat above the distribution.</param>
internal readonly record struct Hat(Doubles A, Doubles B, Doubles Centre, Doubles Squeeze, Doubles Scale)
{
    [MethodImpl(Inline)]
    public Doubles Candidate(Doubles u) => Vector.Floor(Fma((A + A) / Margin(u) + B, u - 0.5, Centre));

    [MethodImpl(Inline)]
    public Doubles IsSqueezed(Doubles u, Doubles v) => (Margin(u) >= 0.07) & (v <= Squeeze);

    /// <summary>The share v of the hat's height at the candidate.</summary>
    [MethodImpl(Inline)]
    public Doubles Height(Doubles u, Doubles v)
    {
        var square = Margin(u) * Margin(u);
        return v * Scale * square / Fma(B, square, A);
    }

    [MethodImpl(Inline)]
    private static Doubles Margin(Doubles u) => 0.5 - Vector.Abs(u - 0.5);
}
