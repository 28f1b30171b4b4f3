using System.Globalization;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>A comparison with a limit that a value must pass.</summary>
internal sealed record Bound(Operation Comparison, double Limit)
{
    public bool IsLower => Comparison is Operation.Greater or Operation.GreaterOrEqual;

    public bool Allows(double value) => Comparison.Apply(value, Limit, 0) != 0;

    public override string ToString() => Comparison switch
    {
        Operation.GreaterOrEqual => "at least ",
        Operation.Greater => "above ",
        Operation.LessOrEqual => "at most ",
        _ => "below ",
    } + Limit.ToString(CultureInfo.InvariantCulture);
}

internal static class ParameterBounds
{
    public static IEnumerable<Bound> Bounds(this Parameter parameter)
    {
        (Operation Comparison, double? Limit)[] bounds =
        [
            (Operation.GreaterOrEqual, parameter.Min), (Operation.Greater, parameter.Above),
            (Operation.LessOrEqual, parameter.Max), (Operation.Less, parameter.Below),
        ];
        return bounds.Where(bound => bound.Limit is not null).Select(bound => new Bound(bound.Comparison, bound.Limit!.Value));
    }
}
