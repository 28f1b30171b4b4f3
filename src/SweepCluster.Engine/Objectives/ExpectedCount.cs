using SweepCluster.Engine.Dynamics;

namespace SweepCluster.Engine.Objectives;

/// <summary>The mean and the noise that each of some draws gives an observation. They are NaN for a draw whose run has failed.</summary>
internal sealed class ExpectedCount(int channel, ObservedValue observed, int draws)
{
    public int Channel => channel;

    public ObservedValue Observed => observed;

    public double[] Means { get; } = [.. Enumerable.Repeat(double.NaN, draws)];

    public double[] Noises { get; } = [.. Enumerable.Repeat(double.NaN, draws)];

    /// <summary>Takes those of some neighbouring draws from the lanes of a run.</summary>
    /// <param name="statuses">One for each of the draws: 0, unless its run has failed.</param>
    public void Take(int firstDraw, ReadOnlySpan<double> statuses, ReadOnlySpan<double> means, ReadOnlySpan<double> noises)
    {
        for (var lane = 0; lane < statuses.Length; lane++)
        {
            if (statuses[lane] == 0)
            {
                Means[firstDraw + lane] = means[lane];
                Noises[firstDraw + lane] = noises[lane];
            }
        }
    }
}
