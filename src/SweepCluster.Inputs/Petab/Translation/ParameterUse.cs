using SweepCluster.Inputs.Petab.Formulas;

namespace SweepCluster.Inputs.Petab.Translation;

/// <summary>Finds which conditions' measurements depend on each estimated parameter.</summary>
/// <remarks>
/// A model may choose among parameters with switches that conditions set to 0 or 1. The engine does not see through a region's own
/// numbers, so a region gets the formula that its switches leave, and is then fitted apart from those with which it shares nothing.
/// </remarks>
/// <param name="regions">By condition, the parameters that it sets. Gets those formulas.</param>
internal sealed class ParameterUse(
    Equations equations,
    OrderedDictionary<string, OrderedDictionary<string, Expr>> regions,
    IReadOnlyDictionary<string, double> fixedValues,
    IReadOnlySet<string> estimated)
{
    private readonly HashSet<string> regional = [.. regions.Values.SelectMany(region => region.Keys)];
    private readonly Dictionary<string, string[]> namesById = [];

    /// <summary>The estimated parameters that each condition uses.</summary>
    public List<List<string>> ByCondition(IReadOnlyList<ImportedSeries> series)
    {
        var measured = series
            .SelectMany(one => one.Points.Select(point => point.Condition).Distinct(), (one, condition) => (one, condition))
            .ToLookup(pair => pair.condition, pair => pair.one);
        return [.. regions.Select(region => Used(region.Value, measured[region.Key].SelectMany(one => new[] { one.Output, one.Sd ?? 0 })))];
    }

    private List<string> Used(OrderedDictionary<string, Expr> own, IEnumerable<Expr> observed)
    {
        var seen = new HashSet<string>();
        var pending = new Stack<string>(observed.SelectMany(LiveNames));
        while (pending.TryPop(out var id))
        {
            if (!seen.Add(id) || estimated.Contains(id) || fixedValues.ContainsKey(id))
            {
                continue;
            }

            if (!own.ContainsKey(id) && Switched(id, own) is { } chosen)
            {
                own[id] = chosen;
            }

            foreach (var name in own.TryGetValue(id, out var value) ? LiveNames(value) : NamesOf(id))
            {
                pending.Push(name);
            }
        }

        return [.. seen.Where(estimated.Contains)];
    }

    private string[] NamesOf(string id) =>
        namesById.TryGetValue(id, out var names) ? names : namesById[id] = [.. equations.FormulasOf(id).SelectMany(LiveNames)];

    /// <summary>The formula that a region's numbers leave of a constant, if they switch off an estimated parameter in it.</summary>
    private Expr? Switched(string id, OrderedDictionary<string, Expr> own)
    {
        if (equations.Varying.Contains(id)
            || !NamesOf(id).Any(own.ContainsKey)
            || equations.Values.GetValueOrDefault(id)?.Formula is not { } formula)
        {
            return null;
        }

        var left = formula.Replace(name => own.GetValueOrDefault(name) as Expr.Number).Fold();
        return NamesOf(id).Except(left.Names()).Any(estimated.Contains) ? left : null;
    }

    /// <summary>The names that still matter once those with one number for all regions are filled in.</summary>
    private IEnumerable<string> LiveNames(Expr formula) => formula.Replace(Common).Fold().Names();

    private Expr? Common(string id) => id switch
    {
        _ when fixedValues.TryGetValue(id, out var value) => value,
        _ when estimated.Contains(id) || regional.Contains(id) => null,
        _ => equations.Values.GetValueOrDefault(id)?.Formula as Expr.Number,
    };
}
