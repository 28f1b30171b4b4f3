using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Dynamics;

/// <summary>Holds each value's error in a step to a share of that value's own size, so that its unit does not matter.</summary>
/// <remarks>
/// A value that rises from 0 as a high power of time, as late stages of a chain do, has the same relative error in a first step of any
/// length. So one that doubles from rest in a very short step counts as born then. Its error is weighed by the cube of its age, since it
/// will grow by more than that, until it meets the tolerance unaided or reaches <paramref name="matureAge"/>.
/// </remarks>
/// <param name="proposed">The step's length before any stop cut it short.</param>
/// <param name="matureAge">A day, or a row if that is shorter.</param>
internal sealed class ErrorControl(Graph graph, Node time, Node length, Node proposed, Node matureAge)
{
    /// <summary>A size far below any unit, under which a decay is followed no further.</summary>
    private const double Underflow = 1e-100;

    /// <summary>The longest step in which a value can be born, as a share of the mature age.</summary>
    private const double BirthStep = 1e-6;

    public static Node NoBirth(Graph graph) => graph.Constant(double.NegativeInfinity);

    /// <summary>A value's error as a share of what it may have, and its time of birth if the step is taken.</summary>
    /// <param name="born">Its time of birth so far, or <see cref="NoBirth"/>.</param>
    /// <param name="canShorten">Whether a shorter step could resolve more.</param>
    public (Node Share, Node Born) Weigh(TrialValue value, Node born, Node canShorten)
    {
        var tolerance = graph.Leaf(Source.Tolerance);
        var before = graph.Abs(value.Before);
        var after = graph.Abs(value.After);
        var size = graph.Larger(before, after);
        var allowed = graph.Add(graph.Multiply(tolerance, graph.Add(size, graph.Constant(Underflow))), value.Rounding);
        var share = graph.Smaller(graph.Divide(graph.One, tolerance), graph.Divide(value.Truncation, allowed));

        var isShort = graph.LessOrEqual(proposed, graph.Multiply(BirthStep, matureAge));
        var wasAtRest = graph.LessOrEqual(graph.Abs(value.EulerChange), before);
        var doubles = graph.LessOrEqual(graph.Multiply(2, before), after);
        born = graph.If(isShort, graph.If(wasAtRest, graph.If(doubles, time, born), born), born);
        var maturity = graph.Smaller(graph.Divide(graph.Add(graph.Subtract(time, born), length), matureAge), graph.One);
        var weighed = graph.Multiply(share, graph.Multiply(maturity, graph.Multiply(maturity, maturity)));

        var unresolved = value.Unresolved == graph.Zero ? graph.Zero : graph.Divide(value.Unresolved, allowed);
        var bornIfUnderflowing = graph.If(graph.Less(size, graph.Constant(Underflow)), born, NoBirth(graph));
        return (
            graph.Add(weighed, graph.If(canShorten, unresolved, graph.Zero)),
            graph.If(graph.Less(graph.One, share), born, bornIfUnderflowing));
    }
}
