using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Dynamics;

/// <summary>Holds each value's error in a step to a share of that value's own size, so that its unit does not matter.</summary>
/// <remarks>
/// A value that rises from 0 as a high power of time, as late stages of a chain do, has the same relative error in a first step of any
/// length. So one that doubles in a very short step counts as born then. Its error is weighed by the cube of its age, since it will
/// grow by more than that, until it meets the tolerance unaided or is mature.
/// </remarks>
internal sealed class ErrorControl(Graph graph)
{
    /// <summary>A size far below any unit, under which a decay is followed no further.</summary>
    private const double Underflow = 1e-100;

    /// <summary>A flow starts again on every row and feeds nothing, so it matters only above this share of its largest amount.</summary>
    private const double SmallFlow = 1e-6;

    /// <summary>The longest step in which a value can be born, as a share of the mature age.</summary>
    private const double BirthStep = 1e-6;

    public required Node Time { get; init; }

    public required Node Length { get; init; }

    /// <summary>The step's length before any stop cut it short.</summary>
    public required Node Proposed { get; init; }

    /// <summary>The least length that is more than the rounding of the time.</summary>
    public required Node Shortest { get; init; }

    /// <summary>A day, or a row if that is shorter.</summary>
    public required Node MatureAge { get; init; }

    public Node CanShorten => graph.Less(graph.Multiply(2, Shortest), Length);

    public static Node NoBirth(Graph graph) => graph.Constant(double.NegativeInfinity);

    /// <summary>A value's error as a share of what it may have, and its time of birth if the step is taken.</summary>
    /// <param name="born">Its time of birth so far, or <see cref="NoBirth"/>.</param>
    /// <param name="largest">A flow's largest amount in an earlier row, or 0 for a state.</param>
    public (Node Share, Node Born) Weigh(TrialValue value, Node born, Node largest)
    {
        var tolerance = graph.Leaf(Source.Tolerance);
        var size = graph.Larger(graph.Abs(value.Before), graph.Abs(value.After));
        var floor = graph.Add(graph.Constant(Underflow), graph.Multiply(SmallFlow, largest));
        var allowed = graph.Add(graph.Multiply(tolerance, graph.Add(size, floor)), value.Rounding);
        var share = graph.Smaller(graph.Divide(graph.One, tolerance), graph.Divide(value.Truncation, allowed));

        born = graph.If(IsBorn(value), Time, born);
        var maturity = graph.Smaller(graph.Divide(graph.Add(graph.Subtract(Time, born), Length), MatureAge), graph.One);
        var weighed = graph.Multiply(share, graph.Multiply(maturity, graph.Multiply(maturity, maturity)));
        if (value.Unresolved != graph.Zero)
        {
            weighed = graph.Add(weighed, graph.If(CanShorten, graph.Divide(value.Unresolved, allowed), graph.Zero));
        }

        var staysYoung = graph.If(graph.Less(graph.One, share), graph.One, graph.Less(size, graph.Constant(Underflow)));
        return (weighed, graph.If(staysYoung, born, NoBirth(graph)));
    }

    // A decay that is too quick for the step seems to grow too, but its rate at the start would take it across 0.
    private Node IsBorn(TrialValue value)
    {
        var isShort = graph.LessOrEqual(Proposed, graph.Larger(graph.Multiply(BirthStep, MatureAge), graph.Multiply(100, Shortest)));
        var doubles = graph.LessOrEqual(graph.Multiply(2, graph.Abs(value.Before)), graph.Abs(value.After));
        var keepsSign = graph.LessOrEqual(graph.Zero, graph.Multiply(value.Before, value.ByEuler));
        return graph.If(doubles, graph.If(keepsSign, isShort, graph.Zero), graph.Zero);
    }
}
