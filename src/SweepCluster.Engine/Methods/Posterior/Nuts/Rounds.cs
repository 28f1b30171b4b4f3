using Google.Protobuf.Collections;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>What follows from a round's stored fields.</summary>
internal sealed partial class RoundMessage
{
    /// <summary>A tree has at most 2 to this power of steps.</summary>
    public const int DeepestTree = 10;

    public bool IsWarmUp => Kind is RoundKind.Tuning or RoundKind.Settling;

    public bool IsOver => Kind is RoundKind.Done or RoundKind.Impossible;

    /// <summary>While the metric is a first guess, deep trees would cost much and teach little.</summary>
    public int MostDepth => Kind == RoundKind.Tuning ? Math.Min(6 + Number, DeepestTree) : DeepestTree;

    public double TargetAcceptance => Shortenings switch
    {
        0 => 0.88,
        1 => 0.96,
        _ => 0.99,
    };
}

internal sealed partial class EffortMessage
{
    /// <summary>Whether over one iteration in 2,000 has diverged. Fewer can hide no part of the posterior that an interval would show.</summary>
    public bool Diverges => Divergences * 2000 > Iterations;

    public EffortMessage Plus(EffortMessage other) => new()
    {
        Iterations = Iterations + other.Iterations,
        Gradients = Gradients + other.Gradients,
        Divergences = Divergences + other.Divergences,
        DeepestTrees = DeepestTrees + other.DeepestTrees,
        Acceptance = Acceptance + other.Acceptance,
    };
}

internal static class RepeatedFields
{
    /// <param name="values">They may be read from the field itself.</param>
    public static void Replace(this RepeatedField<double> field, IEnumerable<double> values)
    {
        double[] all = [.. values];
        field.Clear();
        field.AddRange(all);
    }
}
