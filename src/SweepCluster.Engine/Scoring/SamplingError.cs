using MathNet.Numerics.Distributions;

namespace SweepCluster.Engine.Scoring;

/// <summary>
/// How far chance may have moved a mean over some forecasts. Those of one origin share its surprises in all regions and horizons, so
/// they are summed into one term. Neighbouring origins share outcomes, so the variance is taken only from the slowest cosine waves in
/// those terms, each of which is a degree of freedom of Student's t.
/// </summary>
internal sealed class SamplingError
{
    private const double Level = 0.95;
    private const int LeastFreedom = 2;

    /// <summary>An epidemic stays hard or easy to forecast for a while, even where forecasts do not overlap.</summary>
    private const int LeastOverlap = 2;

    /// <summary>The place of each forecast's origin among the origins, from the earliest.</summary>
    private readonly int[] places;

    /// <summary>The most origins that fall within the reach of one forecast, its own included.</summary>
    private readonly int overlap;

    private readonly int freedom;

    /// <param name="forecasts">The origin of each, and the time that it foretells. At least one.</param>
    public SamplingError(IReadOnlyList<(double Origin, double Date)> forecasts)
    {
        var reaches = forecasts.GroupBy(one => one.Origin, one => one.Date).ToDictionary(dates => dates.Key, dates => dates.Max());
        double[] origins = [.. reaches.Keys.Order()];
        overlap = origins.Max(origin => origins.Count(other => other >= origin && other < reaches[origin]));
        places = [.. forecasts.Select(one => Array.BinarySearch(origins, one.Origin))];
        Origins = origins.Length;
        freedom = Origins / Math.Max(LeastOverlap, overlap);
    }

    public int Origins { get; }

    /// <summary>Whether there are enough origins, far enough apart, to tell anything from chance.</summary>
    public bool CanTell => freedom >= LeastFreedom;

    /// <summary>Half the width of the 95 % interval of a mean. It is infinite unless <see cref="CanTell"/>.</summary>
    /// <param name="values">One for each forecast, in their order.</param>
    /// <param name="leastError">A standard error that the mean is known to have at least.</param>
    public double Margin(IReadOnlyList<double> values, double leastError = 0)
    {
        if (!CanTell)
        {
            return double.PositiveInfinity;
        }

        var mean = values.Average();
        var terms = new double[Origins];
        for (var i = 0; i < values.Count; i++)
        {
            terms[places[i]] += (values[i] - mean) / values.Count;
        }

        var variance = 2 * Enumerable.Range(1, freedom).Average(wave => Math.Pow(CosineSum(terms, wave) / Damping(wave), 2));
        return StudentT.InvCDF(0, 1, freedom, (1 + Level) / 2) * Math.Max(Math.Sqrt(variance), leastError);
    }

    private static double CosineSum(double[] terms, int wave) =>
        terms.Select((term, i) => term * Math.Cos(Math.PI * wave * (i + 0.5) / terms.Length)).Sum();

    /// <summary>Overlapping forecasts are a moving mean of the surprises, which leaves only this share of a wave's height.</summary>
    private double Damping(int wave)
    {
        var angle = Math.PI * wave / (2 * Origins);
        return Math.Sin(overlap * angle) / (overlap * Math.Sin(angle));
    }
}
