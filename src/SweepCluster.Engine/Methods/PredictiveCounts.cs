using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods;

/// <summary>Where new observations of one series would lie, for draws whose noises are known only at its observations.</summary>
/// <param name="noises">By observation and then by draw.</param>
internal sealed class PredictiveCounts(Loss loss, ObservedValue[] observations, double[][] noises, double level, long seed)
{
    private readonly NewCounts counts = new(loss, seed);

    /// <summary>The band of a count that is like one of the observations, in the unit of the mean.</summary>
    /// <param name="means">One for each draw.</param>
    /// <param name="widening">What its noise is multiplied by.</param>
    public Band BandOf(int observation, double[] means, double widening = 1) =>
        counts.BandOf(observations[observation], means, Array.ConvertAll(noises[observation], noise => widening * noise), level);
}
