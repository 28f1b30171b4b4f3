using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Graphs;

/// <summary>
/// The ends of an interval, as nodes. Where both are finite, every point of a box gives a finite value from one to the other.
/// Where either is not, nothing is known, and the value may be NaN.
/// </summary>
/// <param name="Sign">1 if neither end is below 0, -1 if neither is above, and otherwise 0.</param>
/// <param name="IsExact">Whether both ends are the value itself, finite or not, since it is the same throughout the box.</param>
internal sealed record Enclosure(Node Low, Node High, int Sign = 0, bool IsExact = false)
{
    public static Enclosure Exactly(Node value) => new(value, value, SignOf(value), IsExact: true);

    public Node End(bool high) => high ? High : Low;

    private static int SignOf(Node value) => value switch
    {
        { Constant: >= 0 } or { Operation: Operation.Exp } or { Operation: Operation.Power, Arguments: [{ Constant: > 0 }, _] } => 1,
        { Constant: < 0 } => -1,
        _ => 0,
    };
}
