using System.Text.RegularExpressions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>Reads formulas into scalars. The elements of an array share one parse. Thread-safe once its model is made.</summary>
internal sealed partial class FormulaReader(ArrayNames names)
{
    private readonly Dictionary<(string Text, JobPlace Place), (Formula Written, double Operations, bool HasIndices)> parsed = [];
    private double operations;

    /// <summary>The first date in any formula so far. It reads as a subtraction, so only a stored job may have one.</summary>
    public JobException? DateFault { get; private set; }

    /// <summary>Counts one of the model's formulas against the limit. It is written out only when the result is called.</summary>
    /// <param name="owners">The elements that it belongs to, each with the key of its array.</param>
    public Func<Formula> Plan(string text, JobPlace place, params (string Name, string? Array)[] owners)
    {
        if (!parsed.TryGetValue((text, place), out var known))
        {
            var written = Parse(text, place);
            known = (written, CountOperations(written.Terms, names.Indices), names.AreUsedBy(written));
            parsed[(text, place)] = known;
        }

        operations += known.Operations;
        RequireSize(operations, known.HasIndices ? place : new(JobPart.Model));
        Dictionary<string, string> Groups() => owners
            .SelectMany(owner => IndexReader.GroupsIn(owner.Name, owner.Array, names.Indices)).DistinctBy(one => one.Key).ToDictionary();

        return () => known.HasIndices ? WithArraysCounted(IndexBinder.Bind(known.Written, names, Groups())) : known.Written;
    }

    /// <summary>A formula from outside the model.</summary>
    /// <param name="parameter">The parameter that it is for. An element's indices hold in it, under the names that its array has.</param>
    public Formula Read(string text, JobPlace place, string? parameter = null)
    {
        var written = Parse(text, place);
        if (!names.AreUsedBy(written))
        {
            return written;
        }

        var array = names.Arrays.GetValueOrDefault(ElementName.ArrayOf(parameter ?? ""));
        var elements = array?.Dimensions.Aggregate(1.0, (product, dimension) => product * dimension.Groups.Count) ?? 1;
        RequireSize(elements * CountOperations(written.Terms, names.Indices), place);
        var groups = IndexReader.GroupsIn(parameter ?? "", array?.ToString(), names.Indices);
        var bound = IndexBinder.Bind(written, names, groups, areTaken: false);
        if (bound.Terms.OfType<Term.Delayed>().FirstOrDefault() is { } delayed)
        {
            throw new JobException(
                place with { Offset = delayed.Offset }, "Only a model's own formulas can delay a flow. Put this under its [let].");
        }

        return bound;
    }

    /// <summary>The most operations that a formula has once its sums are written out.</summary>
    public static double CountOperations(IEnumerable<Term> terms, IReadOnlyDictionary<string, ArrayDimension> indices) =>
        terms.Sum(term => term switch
        {
            Term.Call or Term.Draw => 1,
            Term.Sum sum => (CountOperations(sum.Body, indices) + 1) * (indices.GetValueOrDefault(sum.Index.Text)?.Groups.Count ?? 1),
            Term.OverIndices call => CountOperations(call.Rest, indices),
            _ => 0,
        });

    public static void RequireSize(double operations, JobPlace place)
    {
        if (operations > Limits.ModelOperations)
        {
            throw new JobException(
                place, $"A model's formulas may have {Limits.ModelOperations:N0} operations at most, with arrays and sums written out.");
        }
    }

    /// <summary>An ISO date, or a recent one without its zeros, that is no part of a name, a number or a quoted group.</summary>
    [GeneratedRegex(@"(?<![\w.'])((1[89]|20)[0-9]{2}-[01][0-9]-[0-3][0-9]|20[1-9][0-9]-1?[0-9]-[1-3]?[0-9])(?![0-9.'])")]
    private static partial Regex Date();

    private Formula Parse(string text, JobPlace place)
    {
        var formula = FormulaParser.Parse(text, place);
        if (Date().Match(text) is { Success: true } date)
        {
            DateFault ??= new(
                place with { Offset = date.Index },
                $"A formula cannot hold a date, and {date.Value} would be a subtraction. Write the time since day 0 in its place. "
                + "To subtract, put spaces around each '-'.");
        }

        return formula;
    }

    // Only the binder knows how many elements a function of an array takes.
    private Formula WithArraysCounted(Formula bound)
    {
        operations += bound.Terms.Any(term => term is Term.OfArray) ? bound.Terms.Count / 2 : 0;
        RequireSize(operations, bound.Place);
        return bound;
    }
}
