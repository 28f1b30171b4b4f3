using System.Runtime.CompilerServices;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// One covariance that a series' errors may have: an AR(1) process, perhaps with an effect of the weekday, plus white noise.
/// <code>C[i, j] = s[i] s[j] (ρ^|i - j| + K[i, j]) + v[i] δ[i, j]</code>
/// K is 6/7 where two observations have the same weekday and -1/7 elsewhere, so that a week's effects add up to 0. The matrix is never
/// formed, and the work is in proportion to the length of the series.
/// </summary>
/// <param name="Correlated">s, the standard deviations of the AR(1) part.</param>
/// <param name="Independent">v, the variances of the white noise.</param>
/// <param name="Correlation">ρ, from one observation to the next.</param>
/// <param name="Weekdays">Of each observation, or null where K is 0.</param>
/// <param name="IsCumulative">
/// Whether C is that of the changes of a running total. The total's own covariance is then L C Lᵀ, where L takes running sums.
/// </param>
internal sealed record ErrorShape(
    double[] Correlated, double[] Independent, double Correlation = 0, int[]? Weekdays = null, bool IsCumulative = false)
{
    /// <summary>L times a vector.</summary>
    public static double[] RunningSums(double[] vector)
    {
        double[] sums = [.. vector];
        for (var i = 1; i < sums.Length; i++)
        {
            sums[i] += sums[i - 1];
        }

        return sums;
    }

    /// <summary>The covariance times a vector.</summary>
    public double[] Times(double[] vector)
    {
        vector = IsCumulative ? SumsFromEnd(vector) : vector;
        var scaled = Vectors.Times(vector, Correlated);
        var product = new double[vector.Length];
        Span<double> byWeekday = stackalloc double[7];
        var total = 0.0;

        // The sum of ρ^|i - j| scaled[j] is taken over j ≤ i on the way forward, and over j > i on the way back.
        var earlier = 0.0;
        for (var i = 0; i < product.Length; i++)
        {
            earlier = scaled[i] + Correlation * earlier;
            product[i] = earlier;
            byWeekday[Weekdays?[i] ?? 0] += scaled[i];
            total += scaled[i];
        }

        var later = 0.0;
        for (var i = product.Length - 1; i >= 0; i--)
        {
            var ofWeekday = Weekdays is null ? 0 : byWeekday[Weekdays[i]] - total / 7;
            product[i] = Correlated[i] * (product[i] + later + ofWeekday) + Independent[i] * vector[i];
            later = Correlation * (later + scaled[i]);
        }

        return IsCumulative ? RunningSums(product) : product;
    }

    /// <summary>The variance of a weighted sum of the errors. Each test of a fit asks every shape for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double VarianceOf(double[] weights)
    {
        weights = IsCumulative ? SumsFromEnd(weights) : weights;
        Span<double> byWeekday = stackalloc double[7];
        var (sum, total, earlier) = (0.0, 0.0, 0.0);
        for (var i = 0; i < weights.Length; i++)
        {
            var scaled = weights[i] * Correlated[i];
            sum += scaled * (scaled + 2 * earlier) + Independent[i] * weights[i] * weights[i];
            earlier = Correlation * (earlier + scaled);
            if (Weekdays is not null)
            {
                byWeekday[Weekdays[i]] += scaled;
                total += scaled;
            }
        }

        return Math.Max(0, sum + (Vectors.Dot(byWeekday, byWeekday) - total * total / 7));
    }

    /// <summary>The diagonal of the covariance.</summary>
    public double[] Variances()
    {
        var variances = new double[Correlated.Length];
        Span<double> byWeekday = stackalloc double[7];
        var total = 0.0;
        var earlier = 0.0;
        for (var i = 0; i < variances.Length; i++)
        {
            var deviation = Correlated[i];
            variances[i] = deviation * deviation + Independent[i] + (Weekdays is null ? 0 : deviation * deviation * 6 / 7);
            if (IsCumulative)
            {
                // A total is the one before plus a change, so its variance is theirs plus twice their covariance.
                var ofWeekday = Weekdays is null ? 0 : byWeekday[Weekdays[i]] - total / 7;
                variances[i] += (i == 0 ? 0 : variances[i - 1]) + 2 * deviation * (earlier + ofWeekday);
                earlier = Correlation * (earlier + deviation);
                byWeekday[Weekdays?[i] ?? 0] += deviation;
                total += deviation;
            }
        }

        return variances;
    }

    /// <summary>Lᵀ times a vector.</summary>
    private static double[] SumsFromEnd(double[] vector)
    {
        double[] sums = [.. vector];
        for (var i = sums.Length - 2; i >= 0; i--)
        {
            sums[i] += sums[i + 1];
        }

        return sums;
    }
}
