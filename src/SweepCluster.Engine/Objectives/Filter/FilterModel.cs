using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Objectives;

/// <summary>A random model as a <see cref="ParticleFilter"/> runs it. Thread-safe.</summary>
/// <remarks>Its readings are the channels' raw losses. In a model with outputs, their means follow, and then their noises.</remarks>
internal sealed class FilterModel
{
    private readonly int outputCount;

    private FilterModel(KernelCache kernels, Dependence varying, IReadOnlyList<Series> outputs, ParameterChanges? changes)
    {
        var observer = new Observer(kernels.Comparisons, outputs, kernels.Bound.Model);
        var source = kernels.Random(observer, kernels.Timeline, changes);
        Node[] On(Period period)
        {
            var channels = kernels.Comparisons.Select((_, channel) => observer.Read(source.Graph, channel, period)).ToList();
            var described = outputs.Count > 0 ? channels : [];
            return [.. channels.Select(one => one.Term), .. described.Select(one => one.Mean), .. described.Select(one => one.Noise)];
        }

        var readings = new Readings(On(Period.Origin), On(Period.Steps));
        outputCount = outputs.Count;
        Comparisons = kernels.Comparisons;
        AxesAfterStart = Node.AxesOf(source.Updates.Concat(readings.AfterRow));
        Particles = new(source, varying, readings);
    }

    public IReadOnlyList<Comparison> Comparisons { get; }

    public ParticleModel Particles { get; }

    /// <summary>The axes that the steps or the losses read. Any other acts on the initial values alone.</summary>
    public IReadOnlySet<int> AxesAfterStart { get; }

    /// <param name="varying">The axes of which each particle has its own value.</param>
    /// <param name="outputs">Series to keep for each particle, besides those that are observed.</param>
    public static FilterModel Of(
        KernelCache kernels,
        IEnumerable<int>? varying = null,
        IReadOnlyList<Series>? outputs = null,
        ParameterChanges? changes = null)
    {
        var lanes = (varying ?? []).Aggregate(Dependence.None, (all, axis) => all | Node.Axis(axis));
        var names = string.Join(' ', (outputs ?? []).Select(output => output.Name));
        return kernels.Get<Cache>().Models.Get((lanes, names, changes), () => new(kernels, lanes, outputs ?? [], changes));
    }

    public int SlotOfOutput(int output) => output < outputCount
        ? 1 + Comparisons.Count + output
        : throw new ArgumentOutOfRangeException(nameof(output));

    private static int SlotOfPredicted(int channel) => 1 + channel;

    private sealed class Cache : IModelPart<Cache>
    {
        public Memo<(Dependence, string Outputs, ParameterChanges?), FilterModel> Models { get; } = new();

        public static Cache Create(KernelCache kernels) => new();
    }

    /// <summary>
    /// Keeps each channel's sum over its span, then the outputs, and then each noise that may depend on the states. The losses are
    /// worked out from those only on the rows that have a count.
    /// </summary>
    private sealed class Observer(IReadOnlyList<Comparison> comparisons, IReadOnlyList<Series> outputs, Model model) : IObserver
    {
        private readonly List<Comparison> withKeptNoise =
            [.. comparisons.Where(comparison => MayNameStates(comparison.Series.Noise, model))];

        // Each channel's noise between two rows.
        private readonly Dictionary<(int Channel, Period), Node> noises = [];

        public IReadOnlyList<Series> Series { get; } = [.. comparisons.Select(comparison => comparison.Series.Output), .. outputs];

        public int Slots => 1 + Series.Count + withKeptNoise.Count;

        public int Results => Slots;

        public Node[] Observe(Graph graph, Node[] slots, SeriesValue[] values, Period period)
        {
            Node[] next = [slots[0], .. values.Select(value => value.Value), .. slots[(1 + values.Length)..]];
            foreach (var (channel, comparison) in comparisons.Index())
            {
                var slot = SlotOfPredicted(channel);
                next[slot] = comparison.Predicted(graph, slots[slot], values[channel].Value, period);
                if (withKeptNoise.Contains(comparison))
                {
                    var place = 1 + values.Length + withKeptNoise.IndexOf(comparison);
                    var noise = comparison.Noise(graph, values[channel], next[slot], period);
                    next[place] = noise;
                    noises[(channel, period)] = noise.DependsOn(Dependence.State) ? graph.Leaf(Source.Slot, place) : noise;
                }
                else
                {
                    noises[(channel, period)] = comparison.Noise(graph, values[channel], graph.Leaf(Source.Slot, slot), period);
                }
            }

            return next;
        }

        /// <summary>A channel on one row, as formulas of the slots. The recurrence must have been built.</summary>
        public (Node Term, Node Mean, Node Noise) Read(Graph graph, int channel, Period period)
        {
            var comparison = comparisons[channel];
            var loss = comparison.Series.Loss;
            var noise = noises[(channel, period)];
            var predicted = graph.Leaf(Source.Slot, SlotOfPredicted(channel));
            var term = comparison.Term(graph, predicted, noise, Source.Count, period);
            return (graph.Add(term, loss.NoiseTerm(graph, noise) ?? graph.Zero), loss.Mean(graph, predicted, noise), noise);
        }

        private static bool MayNameStates(Formula? formula, Model model) => (formula?.Names ?? [])
            .Any(name => model.Symbols.TryGetValue(name.Text, out var symbol) && symbol.Kind is SymbolKind.State or SymbolKind.Let);
    }
}
