using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace SweepCluster.Engine.Numerics;

/// <summary>The distribution functions that have no closed form. Each is NaN unless its shapes are finite and above 0.</summary>
/// <remarks>MathNet is called from methods that are never inlined, so that it is loaded only by the jobs that need it.</remarks>
internal static class Cumulative
{
    /// <summary>From this shape on, the cube root of a gamma is normal to 9 decimals, and the series would be slow.</summary>
    public const double NearlyNormalShape = 1e7;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static double Normal(double z) => 0.5 * SpecialFunctions.Erfc(-z / Math.Sqrt(2));

    /// <summary>With a scale of 1.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static double Gamma(double shape, double x) => x switch
    {
        _ when !IsShape(shape) || double.IsNaN(x) => double.NaN,
        <= 0 => 0,
        double.PositiveInfinity => 1,
        _ when shape > NearlyNormalShape => Normal((Math.Cbrt(x / shape) - 1 + 1 / (9 * shape)) * 3 * Math.Sqrt(shape)),

        // MathNet takes so small an x for 0, though a small shape has much of its chance there.
        < 1e-12 => Math.Exp(shape * Math.Log(x) - SpecialFunctions.GammaLn(shape + 1)),
        _ => SpecialFunctions.GammaLowerRegularized(shape, x),
    };

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static double Beta(double a, double b, double x) => IsShape(a) && IsShape(b) && !double.IsNaN(x)
        ? SpecialFunctions.BetaRegularized(a, b, Math.Clamp(x, 0, 1))
        : double.NaN;

    public static double GammaSlopeByShape(double shape, double x)
    {
        var step = StepOf(shape);
        return (Gamma(shape + step, x) - Gamma(shape - step, x)) / (2 * step);
    }

    public static double BetaSlopeByA(double a, double b, double x)
    {
        var step = StepOf(a);
        return (Beta(a + step, b, x) - Beta(a - step, b, x)) / (2 * step);
    }

    private static bool IsShape(double shape) => shape is > 0 and < double.PositiveInfinity;

    /// <summary>A slope by a shape has no closed form either. A central difference over this step gives it to about 9 digits.</summary>
    private static double StepOf(double shape) => 2e-5 * Math.Min(shape, Math.Sqrt(shape));
}
