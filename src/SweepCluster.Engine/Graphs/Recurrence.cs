using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Graphs;

/// <summary>A whole simulation as nodes: slots, their first values, and how each step replaces them. A slot is a loop variable.</summary>
internal sealed record Recurrence
{
    /// <summary>A pass that adds nodes works in a <see cref="Graph.Fork"/> of it.</summary>
    public required Graph Graph { get; init; }

    /// <summary>The leaves that stand for the slots. The first is the loss, which is NaN for what is no point.</summary>
    public required IReadOnlyList<Node> Slots { get; init; }

    /// <summary>How many slots, from the first, the caller reads.</summary>
    public required int Results { get; init; }

    /// <summary>The slots that only steer the steps, and so have no derivative.</summary>
    public IReadOnlyList<Node> Controls { get; init; } = [];

    /// <summary>With adaptive steps, the slot that counts those tried beyond the rows' free ones.</summary>
    public Node? Tries { get; init; }

    public required IReadOnlyList<Node> Initial { get; init; }

    /// <summary>One row that leads up to time 0.</summary>
    public required Loop? WarmUp { get; init; }

    public required Loop Main { get; init; }

    /// <summary>What must hold for a point to be part of the grid.</summary>
    public required IReadOnlyList<Constraint> Constraints { get; init; }

    /// <summary>The model's parameters.</summary>
    public required IReadOnlyList<Node> Values { get; init; }

    /// <summary>
    /// Whether a long sum fuses a product such as <c>0.3 * I</c> even where another sum has it too. The rows of a matrix then all have
    /// their terms in one order, which is quicker, and changes last digits.
    /// </summary>
    public bool FusesLongSums { get; init; }

    /// <summary>Whether its operations must be compiled as they stand, with no regrouping.</summary>
    public bool IsFinal { get; init; }

    public IEnumerable<Node> Updates => Main.Updates.Concat(WarmUp?.Updates ?? []);

    /// <summary>The same simulation with only the slots that its results depend on.</summary>
    public Recurrence WithoutUnusedSlots()
    {
        Loop[] loops = WarmUp is null ? [Main] : [Main, WarmUp];
        var places = Slots.Index().ToDictionary(slot => slot.Item, slot => slot.Index);
        Node[] UpdatesOf(int slot) => [.. loops.SelectMany(loop => new[] { loop.Step[slot], loop.RowEnd[slot] })];

        var isSeen = new bool[Graph.NextId];
        var open = new Stack<Node>([.. Slots.Take(Results), .. loops.Select(loop => loop.RepeatsWhile).OfType<Node>()]);
        while (open.TryPop(out var node))
        {
            if (!isSeen[node.Id])
            {
                isSeen[node.Id] = true;
                foreach (var source in node.IsSlot && places.TryGetValue(node, out var slot) ? UpdatesOf(slot) : node.Arguments)
                {
                    open.Push(source);
                }
            }
        }

        Node[] Used(IReadOnlyList<Node> nodes) => [.. nodes.Where((_, slot) => isSeen[Slots[slot].Id])];
        Loop Trim(Loop loop) => loop with { Step = Used(loop.Step), RowEnd = Used(loop.RowEnd) };
        return this with
        {
            Slots = Used(Slots),
            Initial = Used(Initial),
            Main = Trim(Main),
            WarmUp = WarmUp is null ? null : Trim(WarmUp),
        };
    }
}

/// <summary>The new value of every slot after each of a row's steps, and then once more at the row's end.</summary>
internal sealed record Loop(int Steps, IReadOnlyList<Node> Step, IReadOnlyList<Node> RowEnd)
{
    /// <summary>
    /// A slot that is above 0 in a lane which has not reached the row's end. The row's one step is then taken again, with the same
    /// entries of the tables, for as long as any lane needs it. It must change nothing in the other lanes.
    /// </summary>
    public Node? RepeatsWhile { get; init; }

    public IEnumerable<Node> Updates => Step.Concat(RowEnd);
}

/// <param name="Subject">What is constrained: a parameter's name, or words such as "the initial S".</param>
internal sealed record Constraint(string Subject, Node Value, Bound Bound, Node Holds)
{
    public string Describe(double value) => $"{Subject} is {value:G6}, but must be {Bound}";
}
