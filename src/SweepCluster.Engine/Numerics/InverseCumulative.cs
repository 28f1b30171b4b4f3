using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace SweepCluster.Engine.Numerics;

/// <summary>The quantiles that have no closed form. Each takes a chance strictly between 0 and 1.</summary>
internal static class InverseCumulative
{
    /// <summary>Newton's method squares the error, so the step after one of this share of the spread would change no digit.</summary>
    private const double LastStep = 1e-7;

    /// <summary>The exponential of minus this is the least double above 0.</summary>
    private const double WidestLog = 745;

    /// <summary>Enough to end by bisection alone. Newton's method takes three or four.</summary>
    private const int MostSteps = 100;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static double Normal(double chance) => -Math.Sqrt(2) * SpecialFunctions.ErfcInv(2 * chance);

    public static double Cauchy(double chance) => -double.CosPi(chance) / double.SinPi(chance);

    public static double Laplace(double chance) => chance < 0.5 ? Math.Log(2 * chance) : -Math.Log(2 * (1 - chance));

    /// <summary>With a mean of 1. The factor makes up for the rounding of 1 - chance.</summary>
    public static double Exponential(double chance)
    {
        var rest = 1 - chance;
        return rest == 1 ? chance : -Math.Log(rest) * (chance / (1 - rest));
    }

    /// <summary>With a scale of 1.</summary>
    public static double Gamma(double shape, double chance)
    {
        // Wilson and Hilferty's approximation.
        var cubeRoot = 1 - 1 / (9 * shape) + Normal(chance) / (3 * Math.Sqrt(shape));
        var approximation = shape * cubeRoot * cubeRoot * cubeRoot;
        if (shape is 0 or > Cumulative.NearlyNormalShape)
        {
            return shape == 0 ? 0 : approximation;
        }

        var logGamma = Stirling.LogGamma(shape);
        double Tail(double log, bool isUpper) => Side(Cumulative.Gamma(shape, Math.Exp(log)), isUpper);
        double Density(double log) => Math.Exp(shape * log - Math.Exp(log) - logGamma);

        // Near 0 the distribution function is x^shape / shape!.
        var guess = cubeRoot > 0.3 ? Math.Log(approximation) : (Math.Log(chance * shape) + logGamma) / shape;
        return Math.Exp(Solve(Tail, Density, chance, guess, spread: Math.Min(1, 1 / Math.Sqrt(shape))));
    }

    public static double Beta(double a, double b, double chance) => Logistic(BetaLogOdds(a, b, chance));

    /// <summary>The chance of a value beyond ±t is that of a Beta(freedom / 2, 1 / 2) with odds below freedom / t².</summary>
    public static double StudentT(double freedom, double chance) => chance == 0.5
        ? 0
        : Math.CopySign(Math.Sqrt(freedom) * Math.Exp(-BetaLogOdds(freedom / 2, 0.5, 2 * Math.Min(chance, 1 - chance)) / 2), chance - 0.5);

    /// <summary>The least whole number from 0 on at which a distribution function reaches a chance, by doubling and bisection.</summary>
    public static double Count(Func<double, double> cumulative, double chance, double guess)
    {
        // Far above the mean the special functions overflow to NaN, which counts as having reached the chance.
        bool IsShort(double count) => count < 0 || cumulative(count) < chance;

        var high = Math.Max(0, Math.Round(guess));
        var low = high - 1;
        for (var step = 1.0; double.IsFinite(high) && IsShort(high); step *= 2)
        {
            (low, high) = (high, high + step);
        }

        for (var step = 1.0; double.IsFinite(low) && !IsShort(low); step *= 2)
        {
            (low, high) = (low - step, low);
        }

        while (Math.Floor((low + high) / 2) is var middle && middle > low && middle < high)
        {
            (low, high) = IsShort(middle) ? (middle, high) : (low, middle);
        }

        return high;
    }

    /// <summary>log(x / (1 - x)), which keeps the digits of both x and 1 - x.</summary>
    private static double BetaLogOdds(double a, double b, double chance)
    {
        var logBeta = Stirling.LogGamma(a) + Stirling.LogGamma(b) - Stirling.LogGamma(a + b);
        double Below(double first, double second, double odds)
        {
            // The argument nearer 0 has more digits, unless the subtraction from 1 then loses them.
            var byOtherSide = odds > 0 ? 1 - Cumulative.Beta(second, first, Logistic(-odds)) : 0;
            return byOtherSide > 1e-4 ? byOtherSide : Cumulative.Beta(first, second, Logistic(odds));
        }

        double Tail(double odds, bool isUpper) => isUpper ? Below(b, a, -odds) : Below(a, b, odds);
        double Density(double odds) => Math.Exp(a * Math.Log(Logistic(odds)) + b * Math.Log(Logistic(-odds)) - logBeta);

        var spread = Math.Min(1, Math.Sqrt(1 / a + 1 / b));
        return Solve(Tail, Density, chance, guess: Math.Log(a / b) + spread * Normal(chance), spread);
    }

    private static double Side(double chance, bool isUpper) => isUpper ? 1 - chance : chance;

    private static double Logistic(double odds) => odds < 0 ? Math.Exp(odds) / (1 + Math.Exp(odds)) : 1 / (1 + Math.Exp(-odds));

    /// <summary>
    /// Newton's method on the logarithm of the smaller tail, which is concave for these densities. A step that would leave the bracket
    /// is a bisection instead.
    /// </summary>
    /// <param name="tail">The chance below a value, or else that above it.</param>
    private static double Solve(Func<double, bool, double> tail, Func<double, double> density, double chance, double guess, double spread)
    {
        var isUpper = chance > 0.5;
        var target = Side(chance, isUpper);
        var (low, high) = (-WidestLog, WidestLog);
        var value = Math.Clamp(guess, low, high);
        for (var steps = 0; steps < MostSteps && high - low > 1e-14 * spread && !double.IsNaN(value); steps++)
        {
            var reached = tail(value, isUpper);
            var excess = Math.Log(reached / target) * (isUpper ? -1 : 1);
            (low, high) = excess < 0 ? (value, high) : (low, value);
            var step = excess * reached / density(value);
            if (Math.Abs(step) <= LastStep * spread)
            {
                return value - step;
            }

            value = value - step > low && value - step < high ? value - step : (low + high) / 2;
        }

        return value;
    }
}
