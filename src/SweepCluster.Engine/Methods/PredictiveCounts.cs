using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sampling;

namespace SweepCluster.Engine.Methods;

/// <summary>
/// Where new observations of one series would lie under its likelihood: some are drawn around each draw's curve, with that draw's noise.
/// Every row uses the same random numbers, so that a band is as smooth as its curve. Not thread-safe.
/// </summary>
/// <param name="noises">By observation and then by draw.</param>
internal sealed class PredictiveCounts(Loss loss, ObservedValue[] observations, double[][] noises, double level, long seed)
{
    /// <summary>With so many counts, an end of a 95 % band is off by about a twentieth of their standard deviation.</summary>
    private const int Counts = 3_000;

    private readonly ArraySampler sampler = new(seed);

    /// <summary>The band of a count that is like one of the observations, in the unit of the mean.</summary>
    /// <param name="means">One for each draw.</param>
    /// <param name="widening">What its noise is multiplied by.</param>
    public Band BandOf(int observation, double[] means, double widening = 1)
    {
        var (firsts, seconds) = (new double[Counts], new double[Counts]);
        var family = loss.Observation(1, 1).Family;
        for (var i = 0; i < Counts; i++)
        {
            var draw = i % means.Length;
            (_, firsts[i], seconds[i]) = loss.Observation(means[draw], widening * noises[observation][draw]);
        }

        var counts = Array.FindAll(sampler.Draw(family, place: 0, step: 0, firsts, seconds), count => !double.IsNaN(count));
        var (low, high) = counts.Length > 0 ? Quantiles.Central(counts, level) : (double.NaN, double.NaN);
        var units = loss.UnitsPerMean(observations[observation]);
        return new(low / units, high / units);
    }
}
