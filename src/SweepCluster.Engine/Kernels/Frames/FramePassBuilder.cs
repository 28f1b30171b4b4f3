using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>
/// Turns the nodes of one step into a <see cref="FramePass"/>, and uses each cell again once its value is no longer needed.
/// </summary>
internal sealed class FramePassBuilder
{
    private readonly CompiledModel model;
    private readonly FrameLayout layout;
    private readonly Routines routines;
    private readonly Dictionary<Node, Value> values = [];
    private readonly List<Routine?> calls = [];
    private readonly List<ColumnCall> columnCalls = [];
    private readonly List<int> ends = [];
    private readonly List<int> operands = [];

    /// <param name="given">The cells that hold a value before the pass, which it leaves alone unless they are slots.</param>
    public FramePassBuilder(CompiledModel model, FrameLayout layout, Routines routines, IReadOnlyDictionary<Node, int> given)
    {
        this.model = model;
        this.layout = layout;
        this.routines = routines;
        foreach (var node in given.Keys)
        {
            values[node] = new() { Place = given[node], IsGiven = true };
        }
    }

    /// <summary>A pass that leaves each node's value in a cell, as if all were written at the same moment.</summary>
    /// <param name="places">For each node a cell, which may be one of those that are given.</param>
    /// <param name="isComputed">Whether a node is one of the pass's operations. All others are given or uniform.</param>
    public FramePass Build(IReadOnlyList<Node> nodes, int[] places, Func<Node, bool> isComputed)
    {
        var fragments = Fragmenter.Cut(nodes, isComputed, model.IsUniform, model.IsColumnCall);
        foreach (var fragment in fragments)
        {
            Array.ForEach(fragment.Inputs, input => ValueOf(input).Reads++);
        }

        var sources = AssignDestinations(nodes, places, isComputed);
        foreach (var run in FragmentOrder.InRuns(fragments))
        {
            if (run[0] is FormulaFragment example)
            {
                AddFormulas(run, example);
            }
            else if (run[0] is CallFragment)
            {
                run.ForEach(AddColumnCall);
            }
            else
            {
                SumSet.Of(run.Cast<SumFragment>(), routines.SumsPerSet).ForEach(AddSums);
            }
        }

        AddCopies(sources, places, fromUniform: false);
        AddCopies(sources, places, fromUniform: true);
        Array.ForEach(sources, Release);
        return new([.. calls], [.. ends], [.. operands], [.. columnCalls]);
    }

    private Value ValueOf(Node node)
    {
        if (!values.TryGetValue(node, out var value))
        {
            var isUniform = model.IsUniform(node);
            values[node] = value = new() { IsUniform = isUniform, Place = isUniform ? layout.PlaceOfUniforms(node) : 0 };
        }

        return value;
    }

    // Gives each computed value its destination. A slot's old value that moves to another slot is first copied to a temporary cell.
    private Value[] AssignDestinations(IReadOnlyList<Node> nodes, int[] places, Func<Node, bool> isComputed)
    {
        var occupants = new Dictionary<int, Value>();
        foreach (var value in values.Values.Where(value => value.IsGiven))
        {
            occupants[value.Place] = value;
        }

        var sources = new Value[nodes.Count];
        for (var i = 0; i < sources.Length; i++)
        {
            var value = ValueOf(nodes[i]);
            if (isComputed(nodes[i]))
            {
                value.Destination = places[i];
                value.Overwrites = occupants.GetValueOrDefault(places[i]);
            }
            else if (nodes[i].IsSlot && value.Place != places[i])
            {
                operands.Add(value.Place);
                value = new() { Place = layout.TakeCell(), IsTemporary = true };
                operands.Add(value.Place);
            }

            value.Reads++;
            sources[i] = value;
        }

        Call(() => routines.Copy(fromUniform: false));
        return sources;
    }

    private void AddFormulas(List<Fragment> run, FormulaFragment example)
    {
        run.ForEach(formula => AddOperands(formula.Inputs, formula.Results));
        Call(() => routines.Formula(example, model.IsUniform));
    }

    // The result gets its cell before the arguments give up theirs, since a sampler reads them again when it retries.
    private void AddColumnCall(Fragment call)
    {
        var node = call.Results[0];
        operands.Add(columnCalls.Count);
        columnCalls.Add(new(node, Array.ConvertAll(call.Inputs, input => values[input].Place), Allocate(node)));
        Array.ForEach(call.Inputs, input => Release(values[input]));
        calls.Add(null);
        ends.Add(operands.Count);
    }

    private void AddSums(SumSet set)
    {
        var starts = set.Sums.ConvertAll(StartOf);
        Call(() => routines.Copy(fromUniform: true));

        operands.Add(layout.PlaceOfUniforms([.. set.Weights]));
        if (set.HasStarts)
        {
            starts.ForEach(start => operands.Add(start.Place));
        }

        foreach (var segment in set.Segments)
        {
            if (segment.Kind.IsLoop)
            {
                operands.Add(segment.Values.Count * sizeof(int));
            }

            segment.Values.ForEach(value => operands.Add(value is null ? layout.PlaceOfNegativeZero : values[value].Place));
        }

        starts.ForEach(Release);
        set.Sums.ForEach(sum => Array.ForEach(sum.Values, value => Release(values[value])));
        foreach (var sum in set.Sums)
        {
            if (sum.Epilogue is { } epilogue)
            {
                epilogue.Parts.ForEach(part => AddOperands(epilogue.LoadedBy(part), part.Results));
            }
            else
            {
                AddOperands([], sum.Results);
            }
        }

        Call(() => routines.Sums(set, model.IsUniform));
    }

    private void AddOperands(Node[] inputs, Node[] results)
    {
        foreach (var input in inputs)
        {
            operands.Add(values[input].Place);
            Release(values[input]);
        }

        foreach (var result in results)
        {
            operands.Add(Allocate(result));
        }
    }

    // A sum starts from a cell, so a uniform start is first broadcast to one.
    private Value StartOf(SumFragment sum)
    {
        if (sum.Start is null)
        {
            return new() { Place = layout.PlaceOfNegativeZero };
        }

        var start = values[sum.Start];
        if (!start.IsUniform)
        {
            return start;
        }

        var broadcast = new Value { Place = layout.TakeCell(), IsTemporary = true, Reads = 1 };
        operands.Add(start.Place);
        operands.Add(broadcast.Place);
        return broadcast;
    }

    private void AddCopies(Value[] sources, int[] places, bool fromUniform)
    {
        for (var i = 0; i < sources.Length; i++)
        {
            if (sources[i].IsUniform == fromUniform && sources[i].Place != places[i])
            {
                operands.Add(sources[i].Place);
                operands.Add(places[i]);
            }
        }

        Call(() => routines.Copy(fromUniform));
    }

    // A result goes straight to its destination if the value there has been read for the last time.
    private int Allocate(Node result)
    {
        var value = ValueOf(result);
        value.IsTemporary = value.Destination is null || value.Overwrites is { Reads: > 0 };
        value.Place = value.IsTemporary ? layout.TakeCell() : value.Destination!.Value;
        return value.Place;
    }

    private void Release(Value value)
    {
        value.Reads--;
        if (value.Reads == 0 && value.IsTemporary)
        {
            layout.Free(value.Place);
        }
    }

    // Hands a routine the operands that were added since the last call, if there are any. Two calls of one routine become one.
    private void Call(Func<Routine> make)
    {
        if (operands.Count == (ends.Count == 0 ? 0 : ends[^1]))
        {
            return;
        }

        var routine = make();
        if (calls.Count > 0 && ReferenceEquals(calls[^1], routine))
        {
            ends[^1] = operands.Count;
        }
        else
        {
            calls.Add(routine);
            ends.Add(operands.Count);
        }
    }

    private sealed class Value
    {
        public int Place { get; set; }

        public bool IsGiven { get; init; }

        public bool IsUniform { get; init; }

        /// <summary>Whether its cell is free once it has been read for the last time.</summary>
        public bool IsTemporary { get; set; }

        /// <summary>How many reads of it are still to come.</summary>
        public int Reads { get; set; }

        /// <summary>The cell in which the pass must leave it, if any.</summary>
        public int? Destination { get; set; }

        /// <summary>The given value that is in that cell.</summary>
        public Value? Overwrites { get; set; }
    }
}
