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
    private readonly double[] estimated;

    /// <param name="estimated">The curve at each observation.</param>
    public CountBands(SeriesErrors errors, double[] estimated, bool neverNegative)
    {
        this.errors = errors;
        this.neverNegative = neverNegative;
        this.estimated = estimated;
        means = [.. estimated];
        variances = [.. errors.Variances];
        Array.Sort(means, variances);
    }

    /// <summary>How many of a curve's rows most counts cover.</summary>
    public required int Span { get; init; }

    /// <summary>Whether the standard deviation is a formula that changes in the course of a run.</summary>
    public bool NoiseVaries { get; init; }

    public Band AtObservation(int index, Spread curve) => (errors.Predictive, curve.Samples) is ({ } counts, { } samples)
        ? counts.BandOf(index, samples)
        : Widen(curve, errors.Variances[index]);

    /// <summary>The band of a count of the usual span, as a mean over its rows.</summary>
    public Band AtRow(Spread curve)
    {
        var mean = Span * curve.Centre;
        if ((errors.Predictive, curve.Samples) is not ({ } counts, { } samples))
        {
            return Widen(curve, VarianceAt(mean) / Span / Span);
        }

        var nearest = Enumerable.Range(0, estimated.Length).MinBy(observation => Math.Abs(estimated[observation] - mean));
        var widening = NoiseVaries ? Math.Sqrt(VarianceAt(mean) / errors.Variances[nearest]) : 1;
        var (low, high) = counts.BandOf(nearest, Array.ConvertAll(samples, sample => Span * sample), widening);
        return new(low / Span, high / Span);
    }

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
