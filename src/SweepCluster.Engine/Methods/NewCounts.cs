using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sampling;

namespace SweepCluster.Engine.Methods;

/// <summary>Draws new observations under a likelihood: some around each draw's mean, with that draw's noise. Not thread-safe.</summary>
internal sealed class NewCounts(Loss loss, long seed)
{
    /// <summary>With so many counts, an end of a 95 % band is off by about a twentieth of their standard deviation.</summary>
    private const int FewestInBand = 3_000;

    private readonly ArraySampler sampler = new(seed);

    /// <summary>Draws from <see cref="Loss.Observation"/>, which are NaN where an argument is out of range.</summary>
    /// <param name="step">Each has random numbers of its own.</param>
    /// <param name="expected">Of each count, by its place.</param>
    public double[] Draw(int count, int step, Func<int, (double Mean, double Noise)> expected)
    {
        var firsts = new double[count];
        var seconds = new double[count];
        for (var i = 0; i < count; i++)
        {
            var (mean, noise) = expected(i);
            (_, firsts[i], seconds[i]) = loss.Observation(mean, noise);
        }

        return sampler.Draw(loss.Observation(1, 1).Family, place: 0, step, firsts, seconds);
    }

    /// <summary>
    /// The band of a count that is like an observation, in the unit of the mean. Every band uses the same random numbers, so that it is
    /// as smooth as its curve.
    /// </summary>
    /// <param name="means">One for each draw, as are the noises.</param>
    public Band BandOf(in ObservedValue like, double[] means, double[] noises, double level)
    {
        var drawn = Draw(Math.Max(FewestInBand, means.Length), step: 0, i => (means[i % means.Length], noises[i % means.Length]));
        var counts = Array.FindAll(drawn, count => !double.IsNaN(count));

        // Selection takes a fraction of the time of a sort, and every row of every region has a band.
        var cut = Quantiles.Cut(counts.Length, level);
        var low = ArrayStatistics.OrderStatisticInplace(counts, cut + 1);
        var high = ArrayStatistics.OrderStatisticInplace(counts, counts.Length - cut);
        var units = loss.UnitsPerMean(like);
        return new(loss.Reported(low) / units, loss.Reported(high) / units);
    }
}
