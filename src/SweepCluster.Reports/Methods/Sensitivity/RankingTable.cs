using SweepCluster.Reports.Page;

namespace SweepCluster.Reports.Methods.Sensitivity;

/// <summary>A row for each parameter, with its strongest effect. The page adds its total index for each of the first quantities.</summary>
internal sealed class RankingTable(Ranking ranking, ModelDefinition model, double level)
{
    private const int MostQuantities = 5;

    public static string[] Headings => ["Parameter", "Verdict", "Strongest on", "First-order", "Total", "PRCC"];

    public string Key =>
        "The first-order index is the share of a quantity's variance that a parameter causes by itself, and the total index the share "
        + "that it has any part in. PRCC is the partial rank correlation"
        + (ranking.Strongest.Any(effect => effect.MisleadsPrcc) ? ", and * marks an effect that is not monotone." : ".");

    /// <summary>For a terminal.</summary>
    public IEnumerable<string[]> Rows() => ranking.Strongest.Select(effect => new[]
    {
        effect.Parameter,
        Verdict(effect),
        ranking.NameOf(effect.Quantity).PlainText,
        Shares.Text(effect.First.Value),
        Shares.Text(effect.Total.Value),
        Prcc(effect),
    });

    public Markup ForPage()
    {
        List<Quantity> columns = ranking.SpansAnalyses || ranking.Judged is [_] ? [] : [.. ranking.Judged.Take(MostQuantities)];
        Markup[] Row(Effect effect) =>
        [
            Html.Parameter(model, effect.Parameter),
            Markup.Text(Verdict(effect)),
            Markup.Of($"{Markup.Code(effect.Quantity.Key)}<small>{(ranking.SpansAnalyses ? effect.Quantity.Analysis.Name : "")}</small>"),
            WithInterval(effect.First),
            WithInterval(effect.Total),
            Markup.Text(Prcc(effect)),
            .. columns.Select(quantity => TotalIndex(quantity.Effects.First(one => one.Parameter == effect.Parameter))),
        ];

        var table = Html.Table("numbers", [.. Headings, .. columns.Select(one => $"Total for {one.Key}")], ranking.Strongest.Select(Row));
        return ranking.Strongest is [] ? Markup.Empty : Markup.Of($"""
            {table}<p class="note">{Key} Under each index is its {Words.Percent(level)} interval.
            <code>sensitivity.csv</code> has every parameter's effect on every quantity.</p>
            """);
    }

    private static Markup TotalIndex(Effect effect) =>
        effect.Matters ? Markup.Of($"<strong>{Shares.Text(effect.Total.Value)}</strong>") : Markup.Text(Shares.Text(effect.Total.Value));

    private static Markup WithInterval(SobolIndex index) => Markup.Of($"{Shares.Text(index.Value)}<small>{Shares.Range(index)}</small>");

    private static string Prcc(Effect effect) => Words.Fixed(effect.Result.Prcc, 2) + (effect.MisleadsPrcc ? "*" : "");

    private string Verdict(Effect strongest)
    {
        if (strongest.Result.IsUnused)
        {
            return "unused";
        }

        if (strongest.Matters)
        {
            return "matters";
        }

        var isSmall = ranking.Effects.Where(one => one.Parameter == strongest.Parameter).All(one => one.IsSurelyUnder(Effect.Notable));
        return ranking.Fixable.Contains(strongest.Parameter) ? "could be fixed" : isSmall ? "small" : "unsure";
    }
}
