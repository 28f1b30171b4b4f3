namespace SweepCluster.Engine.Graphs;

/// <summary>
/// Turns a recurrence into one that runs over boxes of points, in interval arithmetic. Its first slot is a lower bound: no point
/// of the box ends with a finite loss below it. That holds only for a loss that never falls from one row to the next.
/// </summary>
/// <remarks>
/// The slots are the bound, a guard, and then both ends of each of the source's. The guard is infinite until an assumption fails,
/// and NaN from then on. The bound follows the low end of the loss for as long as that is known, and then stays where it is.
/// </remarks>
internal sealed class Bounder
{
    private readonly Recurrence source;
    private readonly Graph graph;
    private readonly Dependence varying;
    private readonly int axes;
    private readonly CommonFactor factor;
    private readonly Node[] slots;
    private readonly Dictionary<Node, Enclosure> ends = [];

    // The assumptions that can be checked before the first step.
    private readonly List<Node> initialAssumptions = [];

    private Bounder(Recurrence source, Dependence varying, int axes)
    {
        this.source = source;
        this.varying = varying;
        this.axes = axes;
        graph = source.Graph.Fork();
        factor = CommonFactor.Find(source, varying);
        var firstFree = source.Slots.Max(slot => slot.Leaf!.Index) + 1;
        slots = [.. Enumerable.Range(firstFree, 2 + 2 * source.Slots.Count).Select(index => graph.Leaf(Source.Slot, index))];
        for (var slot = 0; slot < source.Slots.Count; slot++)
        {
            ends[source.Slots[slot]] = new(slots[2 + 2 * slot], slots[3 + 2 * slot]);
        }
    }

    /// <summary>Along a varying axis i, a box reaches from the value of axis i to that of axis <paramref name="axes"/> + i.</summary>
    /// <param name="source">A discrete model as a kernel runs it, after regrouping.</param>
    /// <param name="varying">The axes that vary within a box.</param>
    public static Recurrence OverBoxes(Recurrence source, Dependence varying, int axes) => new Bounder(source, varying, axes).Build();

    private Recurrence Build()
    {
        var main = Enclose(source.Main);
        var encloser = NewEncloser();
        var initial = EndsOf(source.Initial, encloser);
        if (factor.Node is { } common)
        {
            var range = encloser.Enclose(common);
            initialAssumptions.Add(graph.LessOrEqual(graph.Constant(1 / CommonFactor.Margin), range.Low));
            initialAssumptions.Add(graph.LessOrEqual(range.High, graph.Constant(CommonFactor.Margin)));
        }

        var guard = Guard(graph.Constant(double.PositiveInfinity), [.. initialAssumptions, .. encloser.Assumptions]);
        return new Recurrence
        {
            Graph = graph,
            Slots = slots,
            Results = 1,
            Initial = [Bound(graph.Constant(double.NegativeInfinity), guard, initial), guard, .. initial],
            WarmUp = null,
            Main = main,
            Constraints = [],
            Values = [],
            IsFinal = true,
        }.WithoutUnusedSlots();
    }

    private Loop Enclose(Loop loop) => new(loop.Steps, Enclose(loop.Step), Enclose(loop.RowEnd));

    private Node[] Enclose(IReadOnlyList<Node> updates)
    {
        var encloser = NewEncloser();
        var next = EndsOf(updates, encloser);
        var byStep = encloser.Assumptions.FindAll(condition => condition.DependsOn(Dependence.State | Dependence.Time));
        initialAssumptions.AddRange(encloser.Assumptions.Except(byStep));
        var guard = Guard(slots[1], byStep);
        return [updates[0] == source.Slots[0] ? slots[0] : Bound(slots[0], guard, next), guard, .. next];
    }

    private Encloser NewEncloser() => new(graph, varying, factor, EnclosureOfLeaf);

    // A leaf that varies is a slot, or else an axis.
    private Enclosure EnclosureOfLeaf(Node leaf) =>
        ends.GetValueOrDefault(leaf) ?? new(leaf, graph.Leaf(Source.Axis, axes + leaf.Leaf!.Index));

    private Node[] EndsOf(IReadOnlyList<Node> values, Encloser encloser) =>
    [
        .. values.Select((value, slot) => encloser.Enclose(value, factor.PowerOf(source.Slots[slot])))
            .SelectMany(range => new[] { range.Low, range.High }),
    ];

    private Node Guard(Node before, IEnumerable<Node> conditions) =>
        conditions.Distinct().Aggregate(before, (guard, condition) => graph.If(condition, guard, graph.Constant(double.NaN)));

    /// <param name="next">The ends of every slot. The first two are the loss's, and their distance is finite only if both are.</param>
    private Node Bound(Node before, Node guard, Node[] next) =>
        graph.If(graph.Less(graph.Subtract(next[1], next[0]), guard), next[0], before);
}
