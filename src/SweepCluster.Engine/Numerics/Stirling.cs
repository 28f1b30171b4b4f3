using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace SweepCluster.Engine.Numerics;

/// <summary>Log factorials in parts, so that the large parts can be cancelled on paper. Each function is NaN unless x is above 0.</summary>
/// <remarks>MathNet is called from methods that are never inlined, so that it is loaded only by the jobs that need it.</remarks>
internal static class Stirling
{
    /// <summary>From here on, four terms of Stirling's series are right to 14 decimals.</summary>
    public const double SeriesFrom = 15;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static double LogGamma(double x) => x > 0 ? SpecialFunctions.GammaLn(x) : double.NaN;

    /// <summary>log x! - (x log x - x), which is 0 at 0.</summary>
    public static double Remainder(double x) => x == 0 ? 0 : 0.5 * Math.Log(2 * Math.PI * x) + Error(x);

    /// <summary>log x! less Stirling's approximation of it, x log x - x + log(2πx) / 2.</summary>
    public static double Error(double x)
    {
        var y = 1 / (x * x);
        return x >= SeriesFrom
            ? (1.0 / 12 - y * (1.0 / 360 - y * (1.0 / 1260 - y / 1680))) / x
            : LogGamma(x) - (x - 0.5) * Math.Log(x) + x - 0.5 * Math.Log(2 * Math.PI);
    }

    /// <summary>The derivative of <see cref="Error"/>.</summary>
    public static double ErrorSlope(double x)
    {
        var y = 1 / (x * x);
        return x >= SeriesFrom ? -y * (1.0 / 12 - y * (1.0 / 120 - y * (1.0 / 252 - y / 240))) : Digamma(x) - Math.Log(x) + 0.5 / x;
    }

    /// <summary><see cref="Error"/> to the last digit, from <see cref="SeriesFrom"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> ErrorBySeries(Vector<double> x)
    {
        var y = Vector<double>.One / (x * x);
        return (Vector.Create(1.0 / 12) - y * (Vector.Create(1.0 / 360) - y * (Vector.Create(1.0 / 1260) - y / 1680))) / x;
    }

    /// <summary><see cref="ErrorSlope"/> to the last digit, from <see cref="SeriesFrom"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> ErrorSlopeBySeries(Vector<double> x)
    {
        var y = Vector<double>.One / (x * x);
        return -y * (Vector.Create(1.0 / 12) - y * (Vector.Create(1.0 / 120) - y * (Vector.Create(1.0 / 252) - y / 240)));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double Digamma(double x) => SpecialFunctions.DiGamma(x);
}
