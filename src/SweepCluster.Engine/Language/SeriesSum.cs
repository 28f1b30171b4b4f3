using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>Finds what a job fits: a state, an output, or a sum of several, such as <c>sum(a, cases[a])</c>.</summary>
internal sealed class SeriesSum(Model model)
{
    private readonly Dictionary<string, Series> known = model.Series.ToDictionary(series => series.Name);

    private FormulaReader Reader => field ??= new(ArrayNames.OfSeries(model.Definition));

    /// <exception cref="JobException">At <paramref name="place"/>, if the text is none of these.</exception>
    public Series Find(string text, JobPlace place) => known.TryGetValue(text, out var series) ? series : known[text] = Read(text, place);

    private Series Read(string text, JobPlace place)
    {
        var isFormula = text.AsSpan().ContainsAny("[(+") || model.Series.Any(series => ElementName.ArrayOf(series.Name) == text);
        var formula = isFormula ? Reader.Read(text, place) : throw new JobException(place, Unknown(text));
        Require.That(
            formula.Terms.All(term => term is Term.Name or Term.Call { Operation: Operation.Add }),
            place,
            "Only states and outputs can be named here, alone or added up. Give any other formula a name under the model's [outputs].");

        Series[] parts =
            [.. formula.Names.Select(name => known.GetValueOrDefault(name.Text) ?? throw formula.Fault(name, Unknown(name.Text)))];
        var first = parts[0];
        foreach (var part in parts)
        {
            Require.That(
                part.IsFlow == first.IsFlow, place, $"{first.Name} and {part.Name} cannot be added: one is a flow and one a level.");
            Require.That(AreAlike(part.Delay, first.Delay), place, $"{first.Name} and {part.Name} cannot be added: their delays differ.");
        }

        Require.That(
            parts.Sum(part => (double)part.Value.Terms.Count + (part.Initial?.Terms.Count ?? 0)) <= 2.0 * Limits.ModelOperations,
            place,
            $"A sum may have {Limits.ModelOperations:N0} operations at most.");
        return parts.Length == 1
            ? first
            : new(text, Add(parts.Select(part => part.Value)), first.IsFlow ? Add(parts.Select(part => part.Initial!)) : null, first.Delay);

        Formula Add(IEnumerable<Formula> formulas) => new(
            [.. formulas.SelectMany((one, i) => i == 0 ? one.Terms : one.Terms.Append(new Term.Call(Operation.Add)))], place);
    }

    private static bool AreAlike(Formula? one, Formula? other)
    {
        static IEnumerable<Term> Plain(Formula? formula) =>
            formula?.Terms.Select(term => term is Term.Name name ? name with { Offset = 0 } : term) ?? [];

        return Plain(one).SequenceEqual(Plain(other));
    }

    private string Unknown(string name) =>
        $"The model has no output or state '{name}'.{Suggestion.For(name, model.Series.Select(series => series.Name))}";
}
