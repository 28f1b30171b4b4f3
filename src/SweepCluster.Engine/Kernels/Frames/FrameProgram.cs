using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>A loop too large for the registers, as passes over a frame that holds one block of lanes. Thread-safe.</summary>
internal sealed class FrameProgram
{
    public FrameProgram(CompiledModel model, Loop loop, InstructionSet instructions, int vectors)
    {
        Transfer[] Transfers(IEnumerable<(Node Node, int Place)> all) =>
            [.. all.Select(one => new Transfer(model.PlaceOf(one.Node), one.Place))];

        var frame = new FrameBuilder(model, Routines.For(instructions, vectors), vectors * instructions.Lanes, loop.Updates);
        Loop = loop;
        Slots = frame.Slots.Length;
        RepeatingSlot = loop.RepeatsWhile is { } slot ? model.SlotOf(slot) : null;
        Layout = frame.Layout;
        SetUp = frame.SetUp;
        Step = frame.BuildPass(loop.Step, frame.Slots);
        RowEnd = frame.BuildPass(loop.RowEnd, frame.Slots);
        LaneArrays = Transfers(frame.LaneArrays);
        Scalars = Transfers(frame.Uniforms(areTables: false));
        Tables = Transfers(frame.Uniforms(areTables: true));
    }

    public Loop Loop { get; }

    public int Slots { get; }

    /// <summary>The place among the slots of <see cref="Loop.RepeatsWhile"/>.</summary>
    public int? RepeatingSlot { get; }

    public FrameLayout Layout { get; }

    /// <summary>What is copied into the frame for each batch. Constants are written once.</summary>
    public Transfer[] Scalars { get; }

    /// <summary>What is copied into the frame for each block.</summary>
    public Transfer[] LaneArrays { get; }

    /// <summary>What is copied into the frame for each step.</summary>
    public Transfer[] Tables { get; }

    /// <inheritdoc cref="FrameBuilder.SetUp"/>
    public FramePass SetUp { get; }

    public FramePass Step { get; }

    public FramePass RowEnd { get; }

    /// <param name="From">A table's number, or a place in the arena.</param>
    /// <param name="To">A place in the frame.</param>
    internal sealed record Transfer(int From, int To);
}
