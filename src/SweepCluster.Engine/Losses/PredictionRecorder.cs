using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Losses;

/// <summary>Keeps, from slot 1 on, each channel's mean and then its noise, as the loss would see them on the latest row.</summary>
/// <remarks>The last slots have the sums over the present spans, for the channels whose means are not those sums.</remarks>
internal sealed class PredictionRecorder(IReadOnlyList<Comparison> comparisons) : IObserver
{
    public IReadOnlyList<Series> Series { get; } = [.. comparisons.Select(comparison => comparison.Series.Output)];

    public int Slots => Results + comparisons.Count(HasOwnSum);

    public int Results => 1 + 2 * comparisons.Count;

    public Node[] Observe(Graph graph, Node[] slots, SeriesValue[] values, Period period)
    {
        Node[] next = [.. slots];
        var ownSum = Results;
        foreach (var (i, comparison) in comparisons.Index())
        {
            var sum = HasOwnSum(comparison) ? ownSum++ : 1 + 2 * i;
            next[sum] = comparison.Predicted(graph, slots[sum], values[i].Value, period);
            next[2 + 2 * i] = comparison.Noise(graph, values[i], next[sum], period);
            next[1 + 2 * i] = comparison.Series.Loss.Mean(graph, next[sum], next[2 + 2 * i]);
        }

        return next;
    }

    private static bool HasOwnSum(Comparison comparison) => comparison.Series.Loss.Noise == NoiseKind.Chance;
}
