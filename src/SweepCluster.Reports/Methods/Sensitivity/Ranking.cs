namespace SweepCluster.Reports.Methods.Sensitivity;

/// <summary>The uncertain parameters in order of their strongest effect on any of some quantities.</summary>
internal sealed class Ranking
{
    public Ranking(IEnumerable<Quantity> quantities, SensitivityOptions options)
    {
        // The time of dying out has a value only where a run died out, so its indices are of an unknown part of the design.
        bool IsConditional(Quantity one) => one.Summary.Kind == SummaryKind.DiedOutAt && one.Result.Samples < options.Samples;

        All = [.. quantities];
        var withIndices = All.Where(quantity => quantity.HasIndices && !IsConditional(quantity)).ToList();
        var lasting = withIndices.FindAll(quantity => !quantity.HasFaded);
        Judged = lasting is [] ? withIndices : lasting;

        // By its lower end, so that a wild estimate with a wide interval does not pass for a strong effect.
        var byParameter = Judged.SelectMany(quantity => quantity.Effects).GroupBy(effect => effect.Parameter);
        var strongest = byParameter.Select(effects => effects.MaxBy(effect => (effect.Matters, effect.Total.Low, effect.Total.Value))!);
        Strongest = [.. strongest.OrderByDescending(effect => (effect.Matters, effect.Total.Value))];
        Fixable = FixableFor(Judged);
    }

    public IReadOnlyList<Quantity> All { get; }

    /// <summary>Those that vary and have indices. The ranking is of these.</summary>
    public IReadOnlyList<Quantity> Judged { get; }

    /// <summary>One for each parameter, the greatest first. Empty if no quantity is judged.</summary>
    public IReadOnlyList<Effect> Strongest { get; }

    public IReadOnlyList<string> Fixable { get; }

    public bool SpansAnalyses => All.Count > 0 && !ReferenceEquals(All[0].Analysis, All[^1].Analysis);

    public IEnumerable<Effect> Effects => Judged.SelectMany(quantity => quantity.Effects);

    /// <summary>
    /// The parameters that could all be fixed at once. Each is surely small for every quantity, and so are they together, since the
    /// sum of their total indices is at least that of the group.
    /// </summary>
    public static List<string> FixableFor(IReadOnlyList<Quantity> quantities)
    {
        var small = quantities.SelectMany(quantity => quantity.Effects).GroupBy(effect => effect.Parameter)
            .Where(effects => effects.All(effect => effect.IsSurelyUnder(Effect.Negligible) && !effect.Result.IsUnused))
            .OrderBy(effects => effects.Max(effect => effect.Total.High));
        var sums = new double[quantities.Count];
        var fixable = new List<string>();
        foreach (var effects in small)
        {
            double[] next = [.. sums.Zip(effects, (sum, effect) => sum + effect.Total.High)];
            if (next.Max() < Effect.Notable)
            {
                sums = next;
                fixable.Add(effects.Key);
            }
        }

        return fixable;
    }

    /// <summary>A quantity's name, with that of its analysis where there are several.</summary>
    public Markup NameOf(Quantity quantity) =>
        SpansAnalyses ? Markup.Of($"{Markup.Code(quantity.Key)} in {quantity.Analysis.Name}") : Markup.Code(quantity.Key);
}
