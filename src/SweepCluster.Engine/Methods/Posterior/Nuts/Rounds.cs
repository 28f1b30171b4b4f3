using Google.Protobuf.Collections;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>What follows from a round's stored fields.</summary>
internal sealed partial class RoundMessage
{
    // A tree has under 2 to the power of its depth of steps.
    private const int DeepestTree = 10;
    private const int DeepestFirstTree = 6;

    public bool IsWarmUp => Kind is RoundKind.Tuning or RoundKind.StepSizeOnly;

    public bool IsOver => Kind is RoundKind.Done or RoundKind.Impossible;

    /// <summary>While the metric is a first guess, deep trees would cost much and teach little.</summary>
    public int MostDepth => Kind == RoundKind.Tuning ? Math.Min(DeepestFirstTree + Number, DeepestTree) : DeepestTree;

    /// <summary>It starts above the usual 0.8, since sampling again after a few divergences costs more than shorter steps do.</summary>
    public double TargetAcceptance => StepReductions switch
    {
        0 => 0.88,
        1 => 0.96,
        _ => 0.99,
    };
}

internal sealed partial class StatisticsMessage
{
    /// <summary>Of 4,000 iterations, two may diverge without a smaller step or a warning.</summary>
    private const int IterationsForEachDivergence = 2000;

    public bool Diverges => Divergences * IterationsForEachDivergence > Iterations;

    public StatisticsMessage Plus(StatisticsMessage other) => new()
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
