using SweepCluster.Inputs.Petab.Formulas;

namespace SweepCluster.Inputs.Petab.Translation;

/// <summary>What is known of the values in one condition before any fit.</summary>
/// <param name="own">The parameters that the condition sets.</param>
internal sealed class Constants(
    Equations equations,
    IReadOnlyDictionary<string, Expr> own,
    IReadOnlyDictionary<string, double> fixedValues,
    IReadOnlySet<string> estimated)
{
    private readonly Dictionary<string, Expr?> known = [];

    /// <summary>A formula as a number, or failing that in terms of what is estimated or varies.</summary>
    public Expr Of(Expr formula) => formula.Replace(Value).Fold();

    private Expr? Value(string id)
    {
        if (fixedValues.TryGetValue(id, out var number))
        {
            return number;
        }

        // The entry stays null while it is worked out, so a condition whose values name each other in a circle comes to an end.
        if (known.TryAdd(id, null) && !estimated.Contains(id) && !equations.Varying.Contains(id)
            && (own.GetValueOrDefault(id) ?? equations.Values.GetValueOrDefault(id)?.Formula) is { } formula)
        {
            known[id] = Of(formula);
        }

        return known[id];
    }
}
