using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Concluding;

/// <summary>Widens the band of a series' curve by its errors, to where new observations would lie.</summary>
internal sealed class CountBands
{
    private readonly SeriesErrors errors;
    private readonly bool neverNegative;

    // In rising order of the mean.
    private readonly double[] means;
    private readonly double[] variances;

    /// <param name="estimated">The curve at each observation.</param>
    public CountBands(SeriesErrors errors, double[] estimated, bool neverNegative)
    {
        this.errors = errors;
        this.neverNegative = neverNegative;
        means = [.. estimated];
        variances = [.. errors.Variances];
        Array.Sort(means, variances);
    }

    public Band AtObservation(int index, double mean, Band curve) => Widen(mean, curve, errors.Variances[index]);

    /// <summary>Between observations the variance is interpolated. Above them all it grows as it did among the larger half.</summary>
    public Band At(double mean, Band curve)
    {
        var above = Array.BinarySearch(means, mean);
        above = above < 0 ? ~above : above;
        if (above == 0)
        {
            return Widen(mean, curve, variances[0]);
        }

        if (above < means.Length)
        {
            var share = (mean - means[above - 1]) / Math.Max(means[above] - means[above - 1], double.Epsilon);
            return Widen(mean, curve, double.Lerp(variances[above - 1], variances[above], share));
        }

        var power = Math.Log(variances[^1] / variances[means.Length / 2]) / Math.Log(means[^1] / means[means.Length / 2]);
        return Widen(mean, curve, variances[^1] * (power > 0 ? Math.Pow(mean / means[^1], Math.Min(power, 2)) : 1));
    }

    private Band Widen(double mean, Band curve, double variance)
    {
        var spread = errors.Quantile * Math.Sqrt(variance);
        var low = Math.Min(curve.Low, mean - double.Hypot(mean - curve.Low, spread));
        return new(neverNegative ? Math.Max(low, Math.Min(0, curve.Low)) : low, mean + double.Hypot(curve.High - mean, spread));
    }
}
