using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;

namespace SweepCluster.Engine.Grids;

/// <summary>All that a <see cref="BoxModel"/> is made from. Regions that agree on it share one.</summary>
/// <param name="Points">The model whose loss is to be bounded.</param>
/// <param name="Varying">The axes that vary within a box. The others have one value in all lanes.</param>
internal sealed record BoxShape(CompiledModel Points, int Axes, Dependence Varying, Dependence Late)
{
    private const int FewOuters = 4;

    /// <summary>The lane and late axes vary, and so do the outer ones that change within a tile, or in a thin tile the longest.</summary>
    public static BoxShape Of(CompiledModel points, Grid grid, Tiling tiling)
    {
        var outer = tiling.Outer;
        var varyingOuter = tiling.OuterCut.Size <= FewOuters
            ? outer.Axes.OrderBy(axis => grid.Values[axis].Length).TakeLast(1)
            : outer.Axes.Where((_, place) => outer.Strides[place] < tiling.OuterCut.Size);
        var varying = varyingOuter.Aggregate(tiling.Lanes.Mask | tiling.Late.Mask, (axes, axis) => axes | Node.Axis(axis));
        return new(points, grid.Axes.Count, varying, tiling.Late.Mask);
    }
}

/// <summary>What ruling out boxes needs to have compiled. Thread-safe.</summary>
/// <param name="Bounds">A lower bound of the loss, with a box in each lane.</param>
/// <param name="Varying">The axes that vary within a box.</param>
/// <param name="Rows">Only the constraints that no lane axis touches, with the late axes as its lanes.</param>
internal sealed record BoxModel(CompiledModel Bounds, Dependence Varying, CompiledModel Rows)
{
    /// <summary>Intervals widen with every operation, and those of a larger model rule out too little to be worth compiling.</summary>
    private const int MostNodes = 1_000;

    /// <param name="points">Of a discrete model. Every stage of a Runge-Kutta step widens intervals, so its boxes never pay.</param>
    public static bool CanBound(CompiledModel points) => points is { IsInFrame: false, Recurrence.WarmUp: null }
        && Node.Reach(points.Recurrence.Initial.Concat(points.Recurrence.Updates)) is { Count: <= MostNodes } nodes
        && !nodes.Exists(node => node.Subroutine is not null && node.DependsOn(Dependence.Axes));

    public static BoxModel For(BoxShape shape)
    {
        var (points, axes, varying, late) = shape;
        var source = points.Recurrence;

        // Each varying axis has two lane arrays: the low ends, and the high ends.
        var bothEnds = Enumerable.Range(0, axes)
            .Where(axis => (varying & Node.Axis(axis)) != 0)
            .Aggregate(varying, (lanes, axis) => lanes | Node.Axis(axes + axis));
        Node[] loss = [source.Slots[0]];
        var constraints = source with
        {
            Slots = loss,
            Initial = [],
            Main = new(1, loss, loss),
            Constraints = [.. source.Constraints.Where(constraint => !constraint.Holds.DependsOn(points.Lanes))],
            Values = [],
            IsFinal = true,
        };
        return new(new(Bounder.OverBoxes(source, varying, axes), bothEnds), varying, new(constraints, late));
    }
}
