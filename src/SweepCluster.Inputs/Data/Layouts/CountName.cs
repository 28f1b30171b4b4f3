using System.Text.RegularExpressions;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Settings;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>What a column's name says about its numbers. Only English is trusted: totale_positivi is no running total.</summary>
/// <param name="Rest">The words that are not understood, such as "per million" or a region's name.</param>
/// <param name="IsDoubtful">It hints at totals, weeks or months, but does not say which kind.</param>
internal sealed partial record CountName(Measure? Measure, CountKind? Kind, string Rest, bool IsDoubtful)
{
    private static readonly string[] Cases = ["cases", "case", "infections", "incidence"];
    private static readonly string[] Positive = ["confirmed", "positive", "positives"];
    private static readonly string[] Deaths = ["deaths", "death", "dead", "deceased", "fatalities"];
    private static readonly string[] Daily = ["new", "daily", "incidence", "increase"];
    private static readonly string[] Cumulative = ["cumulative", "cum", "cumul", "accumulated", "total"];
    private static readonly string[] Endings = ["cases", "deaths"];

    private static readonly string[] Idle =
        ["count", "counts", "value", "number", "of", "n", "no", "num", "reported", "covid", "19", "lab", "weekly", "monthly"];

    public static CountName Of(string name)
    {
        var words = WordsOf(name);
        bool Has(string[] these) => words.Exists(word => Among(these, word));

        string[] known = [.. Cases, .. Positive, .. Deaths, .. Daily, .. Cumulative, .. Idle];
        var isPeriodic = words.Exists(word => word.StartsWith("week", StringComparison.OrdinalIgnoreCase) || Among(["monthly"], word));
        return new(
            Has(Deaths) ? Settings.Measure.Deaths : Has(Cases) || Has(Positive) ? Settings.Measure.Cases : null,
            Has(Daily) == Has(Cumulative) || isPeriodic ? null : Has(Daily) ? CountKind.Daily : CountKind.Cumulative,
            string.Join(' ', words.Where(word => !Among(known, word))),
            isPeriodic || Hint().IsMatch(name));
    }

    /// <summary>The words of a name, however they are joined. New York is one, since its first word says nothing about counts.</summary>
    public static List<string> WordsOf(string name)
    {
        var words = Word().Matches(name).SelectMany(match => Unjoin(match.Value)).ToList();
        var at = words.FindIndex(word => Among(["new"], word));
        for (var length = 2; at >= 0 && length <= 3 && at + length <= words.Count; length++)
        {
            if (string.Join(' ', words.GetRange(at, length)) is var place && KnownPlaces.IsPlainly(place))
            {
                return [.. words[..at], place, .. words[(at + length)..]];
            }
        }

        return words;
    }

    private static bool Among(string[] words, string word) => words.Contains(word, StringComparer.OrdinalIgnoreCase);

    /// <summary>Splits NEWCASES and totaldeaths, in which no capital shows the join.</summary>
    private static string[] Unjoin(string word) =>
        Array.Find(Endings, last => word.Length > last.Length && word.EndsWith(last, StringComparison.OrdinalIgnoreCase)) is { } end
            ? [word[..^end.Length], end]
            : [word];

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{L}+|\d+|%")]
    private static partial Regex Word();

    [GeneratedRegex(@"(^|[^a-z])(tot|a?[ck]um|gesamt|activ|attual|current)", RegexOptions.IgnoreCase)]
    private static partial Regex Hint();
}
