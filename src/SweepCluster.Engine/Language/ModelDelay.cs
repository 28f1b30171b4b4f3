using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Language;

/// <summary>One <c>delayed(flow, distribution)</c> of a model. In the formula that had it, a name stands in its place.</summary>
/// <param name="Name">It has a space, so that no formula can name it.</param>
/// <param name="Owner">The entry or element whose formula had it first.</param>
/// <param name="Place">Where its distribution is written.</param>
internal sealed record ModelDelay(string Name, string Owner, Formula Flow, Distribution Distribution, Formula[] Arguments, JobPlace Place);

/// <summary>Takes the delays out of a model's formulas. Those that are written alike are one, and so share their memory.</summary>
internal sealed class DelayCollector
{
    private readonly OrderedDictionary<string, ModelDelay> delays = [];

    public IReadOnlyList<ModelDelay> Delays => delays.Values;

    /// <param name="formula">With its draws numbered, so that no two of them look alike.</param>
    public Formula Extract(Formula formula, string owner)
    {
        if (!formula.Terms.Any(term => term is Term.Delayed))
        {
            return formula;
        }

        var terms = new List<Term>();
        foreach (var term in formula.Terms)
        {
            terms.Add(term);
            if (term is Term.Delayed call)
            {
                var whole = (formula with { Terms = terms }).PartEndingAt(terms.Count - 1);
                terms.RemoveRange(terms.Count - whole.Terms.Count, whole.Terms.Count);
                terms.Add(new Term.Name(Find(whole, call, owner).Name, call.Offset));
            }
        }

        return formula with { Terms = terms };
    }

    private static string KeyOf(Term term) => term switch
    {
        Term.Name name => name.Text,
        Term.Delayed call => $"{call.Distribution}",
        _ => $"{term}",
    };

    private ModelDelay Find(Formula whole, Term.Delayed call, string owner)
    {
        var key = string.Join('\0', whole.Terms.Select(KeyOf));
        if (delays.TryGetValue(key, out var known))
        {
            return known;
        }

        var place = whole.Place with { Offset = call.DistributionOffset };
        Require.That(delays.Count < Limits.Delays, place, $"A model may have {Limits.Delays} delays at most, counting each element.");
        var parts = whole.Operands;
        return delays[key] = new($"delayed {delays.Count + 1}", owner, parts[0], call.Distribution, parts[1..], place);
    }
}
