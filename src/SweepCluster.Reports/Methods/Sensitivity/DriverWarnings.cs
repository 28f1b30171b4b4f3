using System.Numerics;

namespace SweepCluster.Reports.Methods.Sensitivity;

/// <summary>What the indices themselves show to be amiss. The method has already warned of runs that failed.</summary>
internal static class DriverWarnings
{
    /// <summary>Half the width of an interval that is narrow enough to rank by.</summary>
    private const double WidestMargin = 0.05;

    private const int MostNames = 4;

    public static IEnumerable<Markup> Of(Ranking ranking, SensitivityOptions options) =>
        new[] { TooFewSamples(ranking, options.Samples), MisleadingPrcc(ranking) }.OfType<Markup>();

    private static Markup? TooFewSamples(Ranking ranking, int samples)
    {
        // The intervals of a suspect quantity do not tell how many samples it needs.
        var wide = ranking.Judged.Where(quantity => quantity.Margin > WidestMargin && !quantity.Result.IsSuspect);
        List<Quantity> unsure = [.. wide.OrderByDescending(quantity => quantity.Margin)];
        if (unsure is [])
        {
            return null;
        }

        // An error falls at least as fast as the root of the samples, and a Sobol sequence is evenest at a power of two.
        var margin = unsure[0].Margin;
        var needed = BitOperations.RoundUpToPowerOf2((ulong)Math.Ceiling(samples * Math.Pow(margin / WidestMargin, 2)));
        var names = Markup.Names([.. unsure.Select(quantity => quantity.Key).Distinct()], MostNames);
        var others = unsure.DistinctBy(one => one.Key).Count() < ranking.Judged.DistinctBy(one => one.Key).Count()
            && !ranking.Judged.Any(quantity => quantity.Result.IsSuspect)
            ? " The other quantities have enough."
            : "";
        return Markup.Of(
            $"The {samples} samples are too few for {names}: an index is unsure by up to {Words.Rounded(margin, 2)}. About {(long)needed} "
            + $"should bring that under {Words.Number(WidestMargin)}; set samples under [sensitivity].{others}");
    }

    private static Markup? MisleadingPrcc(Ranking ranking)
    {
        var effects = ranking.Effects.Where(effect => effect.MisleadsPrcc).ToList();
        if (effects is [])
        {
            return null;
        }

        List<Markup> cases = [.. effects.GroupBy(effect => effect.Quantity.Key, effect => effect.Parameter)
            .Select(alike => Markup.Of($"{Markup.Code(alike.Key)} with {Markup.Names([.. alike.Distinct()], MostNames)}"))];
        var named = Markup.Join(cases.Take(MostNames), "; ");
        var more = cases.Count > MostNames ? $"; and {cases.Count - MostNames} more quantities" : "";
        var worst = effects.MaxBy(effect => effect.Understatement)!;
        var example = worst.Understatement <= 0 ? Markup.Empty : Markup.Of(
            $"That of {ranking.NameOf(worst.Quantity)} with {Markup.Code(worst.Parameter)} is {Words.Fixed(worst.Result.Prcc, 2)}, and "
            + $"the total index is {Shares.Text(worst.Total.Value)}. ");
        return Markup.Of(
            $"A rank correlation (PRCC) can mislead where an effect is not monotone, as for {named}{more}. "
            + $"{example}Go by the indices there.");
    }
}
