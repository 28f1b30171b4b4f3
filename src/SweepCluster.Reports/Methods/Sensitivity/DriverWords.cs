namespace SweepCluster.Reports.Methods.Sensitivity;

/// <summary>Says which parameters matter, which act through interactions, which could be fixed, and how much is chance.</summary>
internal sealed class DriverWords(Ranking ranking)
{
    private const int MostNames = 8;
    private const int MostQuantities = 3;
    private const int MostDrivers = 4;

    private static readonly string Notable = Words.Percent(Effect.Notable);
    private static readonly string Negligible = Words.Percent(Effect.Negligible);

    private IEnumerable<Quantity> Leading => ranking.SpansAnalyses ? [] : ranking.Judged.Take(MostQuantities);

    private bool IsRandom => ranking.Judged.Any(quantity => quantity.Result.Chance is not null);

    public IEnumerable<Markup> Findings()
    {
        Markup?[] findings = ranking.Judged.Count == 0
            ? [Markup.Text("No quantity has indices, so the parameters cannot be ranked."), .. Unjudged()]
            : [Matter(), .. Leading.Select(DriversOf), Interactions(), Fixable(), Chance(), .. Unjudged()];
        return findings.OfType<Markup>();
    }

    /// <summary>A sentence with a space before it, or nothing.</summary>
    public static Markup FixableFor(Quantity quantity) => Ranking.FixableFor([quantity]) is [_, ..] names
        ? Markup.Of($" For {Markup.Code(quantity.Key)} alone, {Markup.Names(names, MostNames)} could be fixed.")
        : Markup.Empty;

    private static Markup DriversOf(Quantity quantity)
    {
        // Chance inflates the total indices of a random model.
        string ShareOf(Effect effect) =>
            quantity.Result.Chance is null ? Shares.Text(effect.Total.Value) : $"{Shares.Text(effect.First.Value)} by itself";

        List<Markup> drivers = [.. quantity.RankedEffects.Where(effect => effect.Matters)
            .Select(effect => Markup.Of($"{Markup.Code(effect.Parameter)} ({ShareOf(effect)})"))];
        if (!quantity.IsTrusted)
        {
            return Markup.Of($"The indices of {Markup.Code(quantity.Key)} are too unsure to say what drives it.");
        }

        return drivers is []
            ? Markup.Of($"No one parameter clearly has a part in {Notable} of the variance of {Markup.Code(quantity.Key)}.")
            : Markup.Of($"{Markup.Code(quantity.Key)} is driven by {Markup.List(drivers, MostDrivers + 1)}.");
    }

    private Markup? Matter()
    {
        List<string> names = [.. ranking.Strongest.Where(effect => effect.Matters).Select(effect => effect.Parameter)];
        var what = ranking.Judged is [var only] ? ranking.NameOf(only) : Markup.Text("some quantity");
        var verb = names is [_] ? "matters: it has" : "matter: each has";
        return names is []
            ? Leading.Any() ? null : Markup.Of($"No one parameter clearly has a part in {Notable} of the variance of any quantity.")
            : Markup.Of($"{Markup.Names(names, MostNames)} {verb} a part in {Notable} or more of the variance of {what}.");
    }

    private Markup? Interactions()
    {
        List<Effect> widest = [.. ranking.Effects.Where(effect => effect.Interacts)
            .OrderByDescending(effect => effect.Total.Low - effect.First.High)
            .DistinctBy(effect => effect.Parameter)];
        if (widest is not [var first, ..])
        {
            return null;
        }

        var names = Markup.Names(widest.ConvertAll(effect => effect.Parameter), MostNames);
        var example = widest.Find(effect => effect.OnlyInteracts) ?? first;
        var alone = example.OnlyInteracts ? "next to none" : Shares.Text(example.First.Value);
        return Markup.Of(
            $"{names} {(widest is [_] ? "acts" : "act")} through interactions with other parameters. "
            + $"By itself {Markup.Code(example.Parameter)} causes {alone} of the variance of {ranking.NameOf(example.Quantity)}, but it "
            + $"has a part in {Shares.Text(example.Total.Value)}.");
    }

    private Markup Fixable()
    {
        var names = ranking.Fixable;
        var ofSome = Leading.Where(quantity => Ranking.FixableFor([quantity]).Count > names.Count).Select(FixableFor);
        var what = ranking.Judged is [var only] ? ranking.NameOf(only) : Markup.Text("every quantity that is ranked");
        var together = names.Count > 1 ? $", and their sum under {Notable}" : "";
        var none = ranking.Effects.Any(effect => effect.Result.IsUnused) ? "No parameter in use" : "No parameter";
        return names is []
            ? Markup.Of($"{none} is safe to fix: none has a total index that is surely under {Negligible} for {what}.{ofSome}")
            : Markup.Of(
                $"{Markup.Names(names, MostNames)} could be fixed: for {what}, {(names is [_] ? "its" : "each one's")} total index is "
                + $"surely under {Negligible}{together}.{ofSome}");
    }

    private Markup? Chance()
    {
        if (!IsRandom)
        {
            return null;
        }

        Markup ShareOf(Quantity quantity)
        {
            var total = quantity.Result.Chance!.Total;
            var range = Shares.Range(total) is { Length: > 0 } text ? $" ({text})" : "";
            return Markup.Of($"{Shares.Text(total.Value)}{range} for {ranking.NameOf(quantity)}");
        }

        var shares = Markup.List([.. ranking.Judged.Take(MostQuantities).Select(ShareOf)], MostQuantities);
        return Markup.Of(
            $"The share of the variance that is chance alone, and would be left if every parameter were known, is {shares}. Any change "
            + $"sends a random run another way and inflates the total indices, so a parameter matters only if its first-order index, or "
            + $"its total less the share of chance, is {Notable} or more.");
    }

    private IEnumerable<Markup> Unjudged()
    {
        // What holds in every analysis is said once.
        List<Markup> Names(IEnumerable<Quantity> some) => [.. some.GroupBy(quantity => quantity.Key).SelectMany(alike =>
            alike.Count() == ranking.All.Count(one => one.Key == alike.Key) ? [Markup.Code(alike.Key)] : alike.Select(ranking.NameOf))];

        static (string OfOne, string OfSeveral) Reason(Quantity quantity) => quantity switch
        {
            { IsConstant: true } => ("is the same in every run", "are the same in every run"),
            { HasFaded: true } => ("has died away in most runs, and is not ranked", "have died away in most runs, and are not ranked"),
            { Result: { Samples: > 0, Sd: double.NaN } } => ("is too large or small to be ranked", "are too large or small to be ranked"),
            _ => ("has a value in too few runs, and is not ranked", "have a value in too few runs, and are not ranked"),
        };

        foreach (var alike in ranking.All.Except(ranking.Judged).GroupBy(Reason))
        {
            var names = Names(alike);
            yield return Markup.Of($"{Markup.List(names, MostDrivers)} {(names is [_] ? alike.Key.OfOne : alike.Key.OfSeveral)}.");
        }
    }
}
