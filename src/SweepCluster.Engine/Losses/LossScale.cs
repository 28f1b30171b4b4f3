using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Losses;

/// <summary>What a raw loss over some observations means: the figure to report, and the thresholds of confidence regions.</summary>
/// <param name="Observations">How many there are.</param>
internal abstract record LossScale(int Observations)
{
    /// <summary>It keeps the order of raw losses.</summary>
    public abstract double Report(double raw);

    /// <summary>The raw loss whose reported one is worse than that of another by a share of its size.</summary>
    public abstract double WorseBy(double raw, double share);

    /// <summary>Up to a constant.</summary>
    public abstract double LogLikelihood(double raw);

    /// <summary>The rise in the raw loss at one standard error from the best fit, if the errors are as the loss assumes.</summary>
    public abstract double OneSigmaRise(double raw);

    /// <summary>The confidence regions around a best raw loss, for a grid with at least one axis and more observations than axes.</summary>
    public abstract Threshold[] Regions(double best, int axes, double level);

    /// <summary>The scale of these observations and some others of the same sort.</summary>
    public abstract LossScale Plus(LossScale other);
}

/// <summary>A set of points: those whose raw loss is at most <paramref name="Raw"/>. Without a method it is the near-best set.</summary>
/// <param name="Assumptions">What must be true for the level to hold.</param>
internal sealed record Threshold(double Raw, ConfidenceMethod? Method = null, int DegreesOfFreedom = 0, string Assumptions = "");
