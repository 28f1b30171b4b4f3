using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>A <see cref="ParticleModel"/> as passes over a frame that holds one block of particles. Thread-safe.</summary>
/// <remarks>No pass writes slot 0, since <see cref="ParticleBlock"/> marks the particles there that it leaves out.</remarks>
internal sealed class ParticleProgram
{
    /// <summary>Every kernel and sampler takes a multiple of this many particles.</summary>
    public const int StripLanes = 16;

    /// <summary>More would only make narrow vectors slower to compile.</summary>
    private const int MostVectorsInStrip = 4;

    /// <summary>A cache line between cells, or the same lanes of all cells would compete for one set of the cache.</summary>
    private const int PaddingLanes = 8;

    public ParticleProgram(ParticleModel model, InstructionSet instructions, int blockLanes)
    {
        var compiled = model.Compiled;
        var recurrence = compiled.Recurrence;
        var routines = Routines.For(instructions, Math.Min(MostVectorsInStrip, StripLanes / instructions.Lanes), hasStrips: true);
        Node[] roots = [compiled.LaneHolds, .. recurrence.Initial, .. recurrence.Updates, .. model.OtherRoots];
        var frame = new FrameBuilder(compiled, routines, blockLanes + PaddingLanes, roots);
        var states = frame.Slots[1..];

        BlockLanes = blockLanes;
        Layout = frame.Layout;
        Slots = frame.Slots;
        Axes = [.. frame.LaneArrays.Select(array => (array.Node.Leaf!.Index, array.Place))];
        Kept = model.KeepsDerivedValues ? frame.Derived : [];
        Holds = Layout.NewCell();
        Drawn = frame.NewCells(model.DrawnConstraints.Count);
        Readings = frame.NewCells(model.Readings.AfterRow.Count);
        SetUp = frame.SetUp;
        CheckBounds = compiled.IsUniform(compiled.LaneHolds) ? null : frame.BuildPass([compiled.LaneHolds], [Holds]);
        Start = frame.BuildPass([.. recurrence.Initial.Skip(1), .. model.DrawnValues], [.. states, .. Drawn]);
        Step = frame.BuildPass([.. recurrence.Main.Step.Skip(1)], states);
        RowEnd = frame.BuildPass([.. recurrence.Main.RowEnd.Skip(1)], states);
        ReadAtStart = frame.BuildPass(model.Readings.AtStart, Readings);
        ReadAfterRow = frame.BuildPass(model.Readings.AfterRow, Readings);
        Scalars = [.. frame.Uniforms(areTables: false)];
        Tables = [.. frame.Uniforms(areTables: true)];
    }

    public int BlockLanes { get; }

    public FrameLayout Layout { get; }

    /// <inheritdoc cref="FrameBuilder.Slots"/>
    public int[] Slots { get; }

    /// <summary>The cell of each axis that varies and is read.</summary>
    public (int Axis, int Place)[] Axes { get; }

    /// <summary>The cells of <see cref="SetUp"/>, if the particles keep them. See <see cref="ParticleModel.KeepsDerivedValues"/>.</summary>
    public int[] Kept { get; }

    /// <summary>What is copied into the frame for each run.</summary>
    public (Node Node, int Place)[] Scalars { get; }

    /// <summary>What is copied into the frame for each step.</summary>
    public (Node Node, int Place)[] Tables { get; }

    /// <summary>The cell that <see cref="CheckBounds"/> writes.</summary>
    public int Holds { get; }

    /// <summary>The cells in which <see cref="Start"/> leaves <see cref="ParticleModel.DrawnValues"/>.</summary>
    public int[] Drawn { get; }

    /// <summary>The cells of <see cref="ParticleModel.Readings"/>.</summary>
    public int[] Readings { get; }

    /// <inheritdoc cref="FrameBuilder.SetUp"/>
    public FramePass SetUp { get; }

    /// <summary>Whether each particle's own parameters keep their bounds. Null if they have none.</summary>
    public FramePass? CheckBounds { get; }

    public FramePass Start { get; }

    public FramePass Step { get; }

    public FramePass RowEnd { get; }

    public FramePass ReadAtStart { get; }

    public FramePass ReadAfterRow { get; }
}
