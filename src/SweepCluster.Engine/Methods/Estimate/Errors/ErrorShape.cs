using System.Runtime.CompilerServices;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// One covariance that a series' errors may have. It has a lasting part, whose correlation fades with distance and which may have an
/// effect of the weekday, and a part that is independent from one observation to the next.
/// </summary>
/// <param name="Lasting">Standard deviations.</param>
/// <param name="Independent">Variances.</param>
/// <param name="Weekdays">Of each observation, or null where they have no effect.</param>
/// <param name="AddsUp">Whether this describes the changes of a running total, whose own errors are the sums of theirs.</param>
internal sealed record ErrorShape(
    double[] Lasting, double[] Independent, double Correlation = 0, int[]? Weekdays = null, bool AddsUp = false)
{
    /// <summary>The covariance times a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Times(double[] vector)
    {
        vector = AddsUp ? SumsFromEnd(vector) : vector;
        var scaled = Vectors.Times(vector, Lasting);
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
            product[i] = Lasting[i] * (product[i] + carried + ofWeekday) + Independent[i] * vector[i];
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
        var variances = new double[Lasting.Length];
        var carried = 0.0;
        for (var i = 0; i < variances.Length; i++)
        {
            var deviation = Lasting[i];
            variances[i] = deviation * deviation + Independent[i];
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
