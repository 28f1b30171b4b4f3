using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Losses;

/// <summary>Keeps, from slot 1 on, each channel's mean and then its noise, as the loss would see them on the latest row.</summary>
internal sealed class PredictionRecorder(IReadOnlyList<Comparison> comparisons) : IObserver
{
    public IReadOnlyList<Series> Series { get; } = [.. comparisons.Select(comparison => comparison.Series.Output)];

    public int Slots => 1 + 2 * comparisons.Count;

    public int Results => Slots;

    public Node[] Observe(Graph graph, Node[] slots, SeriesValue[] values, Period period)
    {
        Node[] next = [.. slots];
        foreach (var (i, comparison) in comparisons.Index())
        {
            var predicted = comparison.Predicted(graph, slots[1 + 2 * i], values[i].Value, period);
            next[1 + 2 * i] = predicted;
            next[2 + 2 * i] = comparison.Noise(graph, values[i], predicted, period);
        }

        return next;
    }
}
