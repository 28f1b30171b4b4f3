using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>A loop too large for the registers, as passes over a frame that holds one block of lanes. Thread-safe.</summary>
internal sealed class FrameProgram
{
    public FrameProgram(CompiledModel model, Loop loop, Routines routines)
    {
        var slots = model.Recurrence.Slots;
        Loop = loop;
        Slots = slots.Count;
        Layout = new(routines.BlockLanes, Slots);
        RepeatingSlot = loop.RepeatsWhile is { } slot ? model.SlotOf(slot) : null;

        var read = Node.Reach(loop.Updates, model.IsInLoop, keeps: node => !model.IsInLoop(node) && !model.IsUniform(node));
        var given = new Dictionary<Node, int>();
        foreach (var node in Node.Reach(read, model.IsComputedByBlock))
        {
            if (!model.IsComputedByBlock(node) && !model.IsUniform(node))
            {
                given[node] = Layout.NewCell();
                LaneArrays.Add(new(model.PlaceOf(node), given[node]));
            }
        }

        var derived = read.FindAll(model.IsComputedByBlock);
        var cells = derived.ConvertAll(_ => Layout.NewCell()).ToArray();
        SetUp = new FramePassBuilder(model, Layout, routines, given).Build(derived, cells, model.IsComputedByBlock);
        for (var i = 0; i < cells.Length; i++)
        {
            given[derived[i]] = cells[i];
        }

        var homes = new int[Slots];
        for (var i = 0; i < homes.Length; i++)
        {
            given[slots[i]] = homes[i] = Layout.PlaceOfSlot(i);
        }

        bool IsOperation(Node node) => node.Operation is not null && model.IsInLoop(node);
        Step = new FramePassBuilder(model, Layout, routines, given).Build(loop.Step, homes, IsOperation);
        RowEnd = new FramePassBuilder(model, Layout, routines, given).Build(loop.RowEnd, homes, IsOperation);

        for (var i = 0; i < Layout.Uniforms.Count; i++)
        {
            var node = Layout.Uniforms[i];
            if (node.Constant is null)
            {
                (node.DependsOn(Dependence.Time) ? Tables : Scalars).Add(new(model.PlaceOf(node), FrameLayout.PlaceOfUniform(i)));
            }
        }
    }

    public Loop Loop { get; }

    public int Slots { get; }

    /// <summary>The place among the slots of <see cref="Loop.RepeatsWhile"/>.</summary>
    public int? RepeatingSlot { get; }

    public FrameLayout Layout { get; }

    /// <summary>What is copied into the frame for each batch. Constants are written once.</summary>
    public List<Transfer> Scalars { get; } = [];

    /// <summary>What is copied into the frame for each block.</summary>
    public List<Transfer> LaneArrays { get; } = [];

    /// <summary>What is copied into the frame for each step.</summary>
    public List<Transfer> Tables { get; } = [];

    /// <summary>Runs once for each block, after its lane arrays have been copied.</summary>
    public FramePass SetUp { get; }

    public FramePass Step { get; }

    public FramePass RowEnd { get; }

    /// <param name="From">A table's number, or a place in the arena.</param>
    /// <param name="To">A place in the frame.</param>
    internal sealed record Transfer(int From, int To);
}
