using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>Lays out a frame that holds one block of lanes, and builds the passes that work in it.</summary>
internal sealed class FrameBuilder
{
    private readonly CompiledModel model;
    private readonly Routines routines;

    // The cells that hold a value between passes.
    private readonly Dictionary<Node, int> given = [];

    /// <param name="roots">All that its passes will compute.</param>
    public FrameBuilder(CompiledModel model, Routines routines, int cellLanes, IEnumerable<Node> roots)
    {
        this.model = model;
        this.routines = routines;
        var slots = model.Recurrence.Slots;
        Layout = new(cellLanes, slots.Count);

        var read = Node.Reach(roots, model.IsInLoop, keeps: node => !model.IsInLoop(node) && !model.IsUniform(node));
        foreach (var node in Node.Reach(read, model.IsComputedByBlock))
        {
            if (!model.IsComputedByBlock(node) && !model.IsUniform(node))
            {
                given[node] = Layout.NewCell();
                LaneArrays.Add((node, given[node]));
            }
        }

        var derived = read.FindAll(model.IsComputedByBlock);
        Derived = NewCells(derived.Count);
        SetUp = new FramePassBuilder(model, Layout, routines, given).Build(derived, Derived, model.IsComputedByBlock);
        for (var i = 0; i < Derived.Length; i++)
        {
            given[derived[i]] = Derived[i];
        }

        Slots = [.. Enumerable.Range(0, slots.Count).Select(Layout.PlaceOfSlot)];
        for (var i = 0; i < Slots.Length; i++)
        {
            given[slots[i]] = Slots[i];
        }
    }

    public FrameLayout Layout { get; }

    /// <summary>The cell of each slot.</summary>
    public int[] Slots { get; }

    /// <summary>The cells that <see cref="SetUp"/> writes.</summary>
    public int[] Derived { get; }

    /// <summary>What must be copied into the frame for each block.</summary>
    public List<(Node Node, int Place)> LaneArrays { get; } = [];

    /// <summary>Runs once for each block, after its lane arrays have been copied.</summary>
    public FramePass SetUp { get; }

    public int[] NewCells(int count) => [.. Enumerable.Range(0, count).Select(_ => Layout.NewCell())];

    /// <inheritdoc cref="FramePassBuilder.Build"/>
    public FramePass BuildPass(IReadOnlyList<Node> nodes, int[] places) => new FramePassBuilder(model, Layout, routines, given)
        .Build(nodes, places, isComputed: node => node.Leaf is null && model.IsInLoop(node));

    /// <summary>The uniform values that the passes so far read, each with its place. Constants are left out.</summary>
    public IEnumerable<(Node Node, int Place)> Uniforms(bool areTables) => Layout.Uniforms
        .Select((node, index) => (Node: node, Place: FrameLayout.PlaceOfUniform(index)))
        .Where(one => one.Node.Constant is null && one.Node.DependsOn(Dependence.Time) == areTables);
}
