using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Dynamics;

/// <summary>Holds each value's error in a step to a share of that value's own size, so that its unit does not matter.</summary>
/// <remarks>
/// A value that rises from 0 as a high power of time, as late stages of a chain do, has the same relative error in a first step of any
/// length. So one that doubles in a very short step counts as born then. Its error is weighed by the cube of its age, since it will
/// grow by more than that, until it meets the tolerance unaided or is mature. One age serves all, since older values meet the tolerance
/// in a step so short.
/// </remarks>
internal sealed class ErrorControl(Graph graph)
{
    /// <summary>A size far below any unit, under which a decay is followed no further. Each factor of 1e10 costs up to 150 steps.</summary>
    public const double Underflow = 1e-100;

    /// <summary>The longest step in which a value can be born, as a share of the mature age.</summary>
    private const double BirthStep = 1e-9;

    /// <summary>The time since the last step in which a value could be born began.</summary>
    public required Node Age { get; init; }

    public required Node Length { get; init; }

    /// <summary>The step's length before any stop cut it short.</summary>
    public required Node Proposed { get; init; }

    /// <summary>The least length that is more than the rounding of the time.</summary>
    public required Node Shortest { get; init; }

    /// <summary>A day, or a row if that is shorter.</summary>
    public required Node MatureAge { get; init; }

    public Node CanShorten => graph.Less(graph.Multiply(2, Shortest), Length);

    public Node AgeAfter => graph.If(IsVeryShort, Length, graph.Add(Age, Length));

    public Node IsVeryShort =>
        graph.LessOrEqual(Proposed, graph.Larger(graph.Multiply(BirthStep, MatureAge), graph.Multiply(100, Shortest)));

    /// <summary>The square of a value's error as a share of its size, and whether it is grown once the step is taken.</summary>
    /// <param name="isGrown">0 from its birth until it meets the tolerance unaided or settles, and otherwise 1.</param>
    /// <param name="least">A size that counts in place of the value's own, where that is smaller. It is 0 for a state.</param>
    public (Node Square, Node IsGrown) Weigh(TrialValue value, Node isGrown, Node least)
    {
        var tolerance = graph.Leaf(Source.Tolerance);
        var size = graph.Larger(graph.Abs(value.Before), graph.Abs(value.After));
        var floor = graph.Add(graph.Constant(Underflow), least);
        var noise = value.Rounding == graph.Zero ? graph.Zero : graph.Divide(value.Rounding, tolerance);
        var scale = graph.Add(size, graph.Add(floor, noise));
        var square = graph.Smaller(graph.One, Square(graph.Divide(value.Truncation, scale)));

        isGrown = graph.If(Settles(value), graph.One, graph.If(IsBorn(value), graph.Zero, isGrown));
        var maturity = graph.Smaller(graph.Divide(AgeAfter, MatureAge), graph.One);
        var weighed = graph.Multiply(graph.Larger(isGrown, Square(graph.Multiply(maturity, Square(maturity)))), square);
        if (value.Unresolved != graph.Zero)
        {
            weighed = graph.Add(weighed, graph.If(CanShorten, Square(graph.Divide(value.Unresolved, scale)), graph.Zero));
        }

        var unaided = graph.If(graph.Less(Square(tolerance), square), isGrown, graph.One);
        return (weighed, graph.If(graph.Less(size, graph.Constant(Underflow)), isGrown, unaided));
    }

    private Node IsBorn(TrialValue value)
    {
        var beyondDouble = graph.Subtract(graph.Abs(value.After), graph.Multiply(2, graph.Abs(value.Before)));
        return graph.LessOrEqual(graph.If(IsVeryShort, graph.Zero, graph.Constant(double.PositiveInfinity)), beyondDouble);
    }

    // A value that settles too quickly for the step seems to grow too. But it slows down, or its first rate would take it across 0.
    private Node Settles(TrialValue value)
    {
        var speedsUp = graph.Multiply(value.After, graph.Subtract(value.EndRate, value.StartRate));
        var keepsSign = graph.Multiply(value.Before, graph.Add(value.Before, graph.Multiply(Length, value.StartRate)));
        return graph.Less(graph.Smaller(speedsUp, keepsSign), graph.Zero);
    }

    private Node Square(Node value) => graph.Multiply(value, value);
}
