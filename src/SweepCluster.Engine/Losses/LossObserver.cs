using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Losses;

/// <summary>Adds up the raw loss of every channel. After the loss, each channel has a slot for its sum over the present span.</summary>
internal sealed class LossObserver(IReadOnlyList<Comparison> comparisons) : IObserver
{
    public IReadOnlyList<Series> Series { get; } = [.. comparisons.Select(comparison => comparison.Series.Output)];

    public int Slots => 1 + comparisons.Count;

    public Node[] Observe(Graph graph, Node[] slots, SeriesValue[] values, Period period)
    {
        Node[] next = [.. slots];
        foreach (var (i, comparison) in comparisons.Index())
        {
            var predicted = comparison.Predicted(graph, slots[1 + i], values[i].Value, period);
            var noise = comparison.Noise(graph, values[i], predicted, period);
            var term = comparison.Term(graph, predicted, noise, Source.Count, period);
            var ofNoise = comparison.Series.Loss.NoiseTerm(graph, noise);
            if (ofNoise is not null && !comparison.Series.IsNoiseFixed)
            {
                term = graph.Add(term, ofNoise);
            }
            else if (ofNoise is not null && period == Period.Origin)
            {
                next[0] = graph.Add(next[0], graph.Multiply(graph.Leaf(Source.Observations, comparison.Channel), ofNoise));
            }

            next[0] = comparison.AddIfObserved(graph, next[0], term, period);
            next[1 + i] = predicted;
        }

        return next;
    }
}
