using System.Globalization;
using System.Text.RegularExpressions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data.Cells;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Arrays;

/// <summary>The labels of a table's rows or columns, and the groups of an index that they name.</summary>
internal sealed partial class Labels
{
    private readonly ArrayDimension dimension;
    private readonly Dictionary<string, int> groups = [];

    public Labels(ArrayDimension dimension, IEnumerable<string> texts)
    {
        this.dimension = dimension;
        var labels = texts.Where(text => text is not "").Distinct().ToList();
        var own = AgeBand.Of(dimension.Groups);
        var byBand = own.Index().Where(group => group.Item is not null).ToLookup(group => group.Item, group => group.Index);
        var byName = dimension.Groups.Index().ToLookup(group => Plain(group.Item), group => group.Index);
        var byNameInR = dimension.Groups.Index().ToLookup(group => Plain(InR(group.Item)), group => group.Index);
        foreach (var (label, band) in labels.Zip(AgeBand.Of(labels)))
        {
            var exact = dimension.PlaceOf(label) is >= 0 and var place ? place : (int?)null;
            if ((exact ?? Only(byName[Plain(label)]) ?? Only(byBand[band]) ?? Only(byNameInR[Plain(label)])) is { } group)
            {
                groups[label] = group;
            }
        }

        // A number alone stands for the band that starts there, but only if the numbers are exactly the starts of all the bands.
        var numbers = labels.Where(label => Age(label) is not null).ToList();
        var starts = own.Select(band => band?.From).ToList();
        if (groups.Count == 0 && numbers.Select(Age).Order().SequenceEqual(starts.Order()) && starts.Distinct().Count() == starts.Count)
        {
            numbers.ForEach(label => groups[label] = starts.IndexOf(Age(label)));
        }
    }

    /// <summary>How many of the groups are named.</summary>
    public int Count => groups.Values.Distinct().Count();

    public bool IsComplete => Count == dimension.Groups.Count;

    /// <summary>Whether a group is named by something that cannot as well be a value.</summary>
    public bool HasWords => groups.Keys.Any(label => !NumberText.Parse(label).IsNumber);

    /// <summary>The number of a label that only counts rows or columns, as 3, V3, X3 and [,3] do.</summary>
    public static int? Ordinal(string label) =>
        Counting().Match(label) is { Success: true } match ? int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : null;

    /// <summary>Whether labels count up one by one, from 0 or 1.</summary>
    public static bool AreOrdinals(IEnumerable<string> labels) => labels.Select(Ordinal).ToList() is [0 or 1, ..] numbers
        && numbers.Index().All(number => number.Item == numbers[0] + number.Index);

    /// <summary>Whether a row or a column holds sums of the others.</summary>
    public static bool IsTotal(string label) => Plain(label) is "TOTAL" or "TOTALS" or "SUM" or "ALL" or "ALLAGES" or "GRANDTOTAL";

    /// <summary>The place of a label's group in the index, or null.</summary>
    public int? GroupOf(string label) => groups.TryGetValue(label, out var group) ? group : null;

    /// <summary>The sentences that refuse a label which is no group. To pass over it would drop contacts unseen.</summary>
    public string Stray(string label)
    {
        var lacking = dimension.Groups.Where((_, group) => !groups.ContainsValue(group));
        var hint = DateText.IsSpelt(label) || DayOfMonth().IsMatch(label)
            ? " A spreadsheet seems to have made a date of it. Type it again as text."
            : AgeBand.IsBand(label) ? "" : Suggestion.For(label, lacking);
        return $"{Quote(label)} is not a group of {dimension.Index}.{hint} The table must name the groups, which are {dimension}. "
            + "Rename them in the table, or give the model the table's groups under [indices].";
    }

    private static int? Only(IEnumerable<int> found) => found.ToList() is [var only] ? only : null;

    private static int? Age(string label) =>
        NumberText.IsPlain(label.AsSpan().TrimStart('X'), out var age) && age < 1_000 ? (int)age : null;

    // Spreadsheets and typesetting change the case of a name, and make dashes of its hyphens.
    private static string Plain(string name) => name.Replace('\u2013', '-').Replace('\u2212', '-').Replace(" ", "").ToUpperInvariant();

    /// <summary>What R's read.csv makes of a column's name.</summary>
    private static string InR(string name) => (name is [var first, ..] && char.IsLetter(first) ? "" : "X")
        + string.Concat(name.Select(letter => char.IsLetterOrDigit(letter) || letter == '_' ? letter : '.'));

    [GeneratedRegex(@"^(?:v|x|var|col|column|row|\[,?)?[ _]?([0-9]{1,6})(?:,?\])?$", RegexOptions.IgnoreCase)]
    private static partial Regex Counting();

    [GeneratedRegex(@"^(?:[0-9]{1,2}[-. ]+)?(?:jan|may|sep|oct|nov|dec)(?:[-. ]+[0-9]{1,2})?$", RegexOptions.IgnoreCase)]
    private static partial Regex DayOfMonth();
}
