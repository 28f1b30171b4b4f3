using System.Runtime.CompilerServices;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// One covariance that a series' errors may have: deviations that differ by observation, a correlation that fades with distance, and
/// perhaps an effect of the weekday.
/// </summary>
/// <param name="Deviations">They are multiplied by <see cref="Size"/>.</param>
/// <param name="Weekdays">Of each observation, or null where they have no effect.</param>
/// <param name="AddsUp">Whether this describes the changes of a running total, whose own errors are the sums of theirs.</param>
internal sealed record ErrorShape(double[] Deviations, double Correlation = 0, int[]? Weekdays = null, bool AddsUp = false)
{
    public double Size { get; init; } = 1;

    /// <summary>The logarithm of its restricted likelihood.</summary>
    public double LogWeight { get; init; }

    /// <summary>Independent variances to add, for observations whose deviations are 0 because nothing was learnt from them.</summary>
    public double[]? Floor { get; init; }

    /// <summary>The covariance times a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Times(double[] vector)
    {
        vector = AddsUp ? SumsFromEnd(vector) : vector;
        var scaled = Vectors.Times(vector, Deviations);
        var product = new double[vector.Length];
        Span<double> byWeekday = stackalloc double[7];
        var total = 0.0;
        var carried = 0.0;
        for (var i = 0; i < product.Length; i++)
        {
            product[i] = carried = scaled[i] + Correlation * carried;
            byWeekday[Weekdays?[i] ?? 0] += scaled[i];
            total += scaled[i];
        }

        carried = 0;
        for (var i = product.Length - 1; i >= 0; i--)
        {
            var ofWeekday = Weekdays is null ? 0 : byWeekday[Weekdays[i]] - total / 7;
            product[i] = Size * Size * Deviations[i] * (product[i] + carried + ofWeekday) + (Floor?[i] ?? 0) * vector[i];
            carried = Correlation * (carried + scaled[i]);
        }

        for (var i = 1; AddsUp && i < product.Length; i++)
        {
            product[i] += product[i - 1];
        }

        return product;
    }

    /// <summary>Each observation's own variance.</summary>
    public double[] Variances()
    {
        var variances = new double[Deviations.Length];
        var carried = 0.0;
        for (var i = 0; i < variances.Length; i++)
        {
            var deviation = Size * Deviations[i];
            variances[i] = deviation * deviation + (Floor?[i] ?? 0);
            if (AddsUp)
            {
                // Weekdays cancel within each week, and are left out of a total.
                variances[i] += (i == 0 ? 0 : variances[i - 1]) + 2 * deviation * carried;
                carried = Correlation * (carried + deviation);
            }
            else if (Weekdays is not null)
            {
                variances[i] += deviation * deviation * 6 / 7;
            }
        }

        return variances;
    }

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
