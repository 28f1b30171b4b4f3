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

    /// <summary>How many of a curve's rows most counts cover.</summary>
    public required int Span { get; init; }

    public Band AtObservation(int index, Spread curve) => Widen(curve, errors.Variances[index]);

    /// <summary>The band of a count of the usual span, as a mean over its rows.</summary>
    public Band AtRow(Spread curve) => Widen(curve, VarianceAt(Span * curve.Centre) / Span / Span);

    /// <summary>Between observations it is interpolated. Above them all it grows as it did among the larger half.</summary>
    private double VarianceAt(double mean)
    {
        var above = Array.BinarySearch(means, mean);
        above = above < 0 ? ~above : above;
        if (above == 0)
        {
            return variances[0];
        }

        if (above < means.Length)
        {
            var share = (mean - means[above - 1]) / Math.Max(means[above] - means[above - 1], double.Epsilon);
            return double.Lerp(variances[above - 1], variances[above], share);
        }

        var power = Math.Log(variances[^1] / variances[means.Length / 2]) / Math.Log(means[^1] / means[means.Length / 2]);
        return variances[^1] * (power > 0 ? Math.Pow(mean / means[^1], Math.Min(power, 2)) : 1);
    }

    private Band Widen(Spread curve, double variance)
    {
        var (mean, band) = curve;
        var error = errors.Quantile * Math.Sqrt(variance);
        var low = Math.Min(band.Low, mean - double.Hypot(mean - band.Low, error));
        return new(neverNegative ? Math.Max(low, Math.Min(0, band.Low)) : low, mean + double.Hypot(band.High - mean, error));
    }
}
