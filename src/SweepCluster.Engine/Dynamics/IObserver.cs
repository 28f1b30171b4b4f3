using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>What a simulation does with its outputs at each row. It keeps its own slots, which start at 0.</summary>
internal interface IObserver
{
    /// <summary>The series that it reads.</summary>
    IReadOnlyList<Series> Series { get; }

    /// <summary>The first slot is the loss. Pruning relies on its never falling from one row to the next.</summary>
    int Slots { get; }

    /// <summary>How many slots, from the first, the caller reads.</summary>
    int Results => 1;

    /// <summary>The slots' values after a row, given those before it and the value of each series on it.</summary>
    Node[] Observe(Graph graph, Node[] slots, SeriesValue[] values, Period period);
}

/// <summary>An observer of a random model that also sees the start and every step, wherever the rows fall.</summary>
internal interface IStepObserver : IObserver
{
    /// <summary>The slots' values after the start or a step. A row that ends there is observed afterwards.</summary>
    /// <param name="scope">What names mean at its end.</param>
    /// <param name="unrounded">See <see cref="DrawSet.Unrounded"/>.</param>
    Node[] ObserveStep(Graph graph, Node[] slots, Scope scope, IReadOnlyDictionary<Rounding, Node> unrounded);
}

/// <param name="Scope">What names mean at the moment when the value is read.</param>
internal sealed record SeriesValue(Node Value, Scope Scope);

/// <summary>Keeps the latest value of each series, from slot 1 on.</summary>
internal sealed class Recorder(IReadOnlyList<Series> series) : IObserver
{
    public IReadOnlyList<Series> Series => series;

    public int Slots => 1 + series.Count;

    public int Results => Slots;

    public Node[] Observe(Graph graph, Node[] slots, SeriesValue[] values, Period period) =>
        [slots[0], .. values.Select(value => value.Value)];
}
