using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sampling;

namespace SweepCluster.Engine.Methods;

/// <summary>
/// Draws new observations under a likelihood: some around each draw's mean, with that draw's noise. Every band uses the same random
/// numbers, so that it is as smooth as its curve. Not thread-safe.
/// </summary>
internal sealed class NewCounts(Loss loss, double level, long seed)
{
    /// <summary>With so many counts, an end of a 95 % band is off by about a twentieth of their standard deviation.</summary>
    private const int Fewest = 3_000;

    private readonly ArraySampler sampler = new(seed);

    /// <summary>The band of a count that is like an observation, in the unit of the mean.</summary>
    /// <param name="means">One for each draw, as are the noises.</param>
    public Band BandOf(in ObservedValue like, double[] means, double[] noises)
    {
        var size = Math.Max(Fewest, means.Length);
        var (firsts, seconds) = (new double[size], new double[size]);
        var family = loss.Observation(1, 1).Family;
        for (var i = 0; i < size; i++)
        {
            (_, firsts[i], seconds[i]) = loss.Observation(means[i % means.Length], noises[i % means.Length]);
        }

        var counts = Array.FindAll(sampler.Draw(family, place: 0, step: 0, firsts, seconds), count => !double.IsNaN(count));

        // Selection takes a fraction of the time of a sort, and every row of every region has a band.
        var cut = Quantiles.Cut(counts.Length, level);
        var low = ArrayStatistics.OrderStatisticInplace(counts, cut + 1);
        var high = ArrayStatistics.OrderStatisticInplace(counts, counts.Length - cut);
        var units = loss.UnitsPerMean(like);
        return new(loss.Reported(low) / units, loss.Reported(high) / units);
    }
}
