using System.Globalization;
using System.Text.RegularExpressions;
using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>Tells counts from what only stands in their place: suppressed cells, codes for no value, and zeros for no report.</summary>
internal sealed partial class UnknownCounts(Table table)
{
    /// <summary>How far above all other counts 999 or 9999 must be to be a code.</summary>
    private const int Outlier = 20;

    /// <summary>Where a day usually has this many cases, a correction hardly ever leaves just -1.</summary>
    private const int Busy = 10;

    /// <summary>A running total below this can truly be revised to 0 for a day.</summary>
    private const int SmallTotal = 10;

    private readonly string[] given = [.. table.Settings.NoValue];

    /// <summary>Whether the user has said which numbers are codes, if any. A word such as n/k says nothing about -99.</summary>
    private readonly bool areNumbersSettled =
        table.Settings.NoValue.Any(code => NumberText.IsMissing(code) || NumberText.Parse(code).IsNumber);

    /// <summary>How often the file has each negative value. It is the whole file's, so that a region reads the same alone.</summary>
    private readonly Dictionary<double, int> negatives = [];
    private readonly LineTally suppressed = new();
    private readonly LineTally coded = new();
    private readonly LineTally unreported = new();
    private readonly SortedSet<string> codes = new(StringComparer.Ordinal);
    private string suppressedExample = "";

    public IEnumerable<string> Warnings
    {
        get
        {
            if (suppressed.Count > 0)
            {
                yield return $"{Plural(suppressed.Count, "count is", "counts are")} suppressed, as {suppressedExample}, and left out" +
                    $"{suppressed.Where(table)}. Hidden counts are usually the small ones, so a fit to the rest may run high.";
            }

            if (coded.Count > 0)
            {
                var isGuess = codes.Except(given.Select(code => Quote(code))).Any();
                var doubt = isGuess ? $" If that is a true count, add {table.Settings.AsTyped("no_value", "none")}." : "";
                yield return $"{Plural(coded.Count, "cell has", "cells have")} a code for no value, {List(codes)}, and " +
                    $"{(coded.Count == 1 ? "is" : "are")} left out{coded.Where(table)}.{doubt}";
            }

            if (unreported.Count > 0)
            {
                yield return $"The running total is 0 on {Plural(unreported.Count, "day")} between higher ones, which is taken as no " +
                    $"report{unreported.Where(table)}. If it is a true total, add {table.Settings.AsTyped("no_value", "none")}.";
            }
        }
    }

    public void Notice(Row row, int column)
    {
        if (row[column] is ['-' or '−' or '–', _, ..] && NumberIn(row[column]) is < 0 and var value
            && (negatives.Count < DataLimits.Groups || negatives.ContainsKey(value)))
        {
            negatives[value] = negatives.GetValueOrDefault(value) + 1;
        }
    }

    /// <summary>Whether the cell is suppressed, or has one of the codes that the user gave.</summary>
    public bool Withholds(Row row, int column)
    {
        var text = row[column];
        foreach (var code in given)
        {
            var isSame = text.Equals(code, StringComparison.OrdinalIgnoreCase) || NumberIn(text) == NumberIn(code);
            if (isSame && !text.IsEmpty && !NumberText.IsMissing(code))
            {
                coded.Add(row.Line);
                codes.Add(Quote(code));
                return true;
            }
        }

        if (!GapText.IsSuppressed(text))
        {
            return false;
        }

        suppressedExample = suppressed.Count == 0 ? Quote(text) : suppressedExample;
        suppressed.Add(row.Line);
        return true;
    }

    /// <summary>Withholds the values that look like codes and can hardly be counts, unless the user has said what the codes are.</summary>
    /// <param name="areTotals">The counts are said to be running totals, which cannot be negative.</param>
    public void RemoveCodes(RawCounts part, bool areTotals)
    {
        if (areNumbersSettled)
        {
            return;
        }

        var suspects = part.Known.Select(report => report.Value).Where(LooksLikeCode).ToHashSet();
        if (suspects.Count == 0)
        {
            return;
        }

        var others = part.Known.Select(report => report.Value).Where(value => !suspects.Contains(value)).Select(Math.Abs).Order().ToList();
        suspects.RemoveWhere(value => !IsCode(value, others, areTotals));
        foreach (var report in part.Move(report => suspects.Contains(report.Value), part.Withheld))
        {
            coded.Add(report.Line);
            codes.Add(Text(report.Value));
        }
    }

    /// <summary>
    /// Blanks the zeros after which a running total goes on within a week where it left off, and then those that end the series too.
    /// A total that stays at zero for longer was revised, and so was a small one that is zero just once.
    /// </summary>
    public void RemoveUnreportedTotals(RawCounts part)
    {
        var gaps = new HashSet<RawCount>();
        var zeros = new List<RawCount>();
        var total = 0.0;
        var largestBeforeGap = 0.0;
        bool AreBrief() => zeros is [var first, ..] && zeros[^1].Day - first.Day < 7;
        foreach (var report in areNumbersSettled ? [] : part.Known)
        {
            if (report.Value == 0 && total > 0)
            {
                zeros.Add(report);
                continue;
            }

            if (AreBrief() && report.Value >= 0.9 * total)
            {
                gaps.UnionWith(zeros);
                largestBeforeGap = Math.Max(largestBeforeGap, total);
            }

            zeros.Clear();
            total = report.Value;
        }

        if (gaps.Count > 1 || largestBeforeGap >= SmallTotal)
        {
            gaps.UnionWith(AreBrief() ? zeros : []);
            part.Move(gaps.Contains, part.Blank).ForEach(report => unreported.Add(report.Line));
        }
    }

    private static double NumberIn(ReadOnlySpan<char> text) =>
        NumberText.Parse(text) is var number && double.IsNaN(number.WithPoint) ? number.WithComma : number.WithPoint;

    private static string Text(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    private static bool LooksLikeCode(double value) => (value < 0 || (value >= 999 && value % 1000 == 999)) && Code().IsMatch(Text(value));

    [GeneratedRegex(@"^(-(1|9|9+[789](\.9+)?|77+|88+|3276[78]|214748364[78])|999+)$")]
    private static partial Regex Code();

    /// <param name="others">The sizes of the series' other values, in order.</param>
    private bool IsCode(double value, List<double> others, bool areTotals)
    {
        if (value > 0)
        {
            return others.Count > 1 && value > Outlier * others[^1];
        }

        // A file with true corrections has negative values of many sizes.
        var times = negatives.GetValueOrDefault(value);
        var isAlone = negatives.Keys.All(LooksLikeCode);
        if (value is -1 or -9)
        {
            var isBusy = others.Count > 0 && others[others.Count / 2] >= Busy;
            return areTotals || (isAlone && times > 1 && others.TrueForAll(double.IsInteger) && (value == -9 || isBusy));
        }

        var isNines = Text(value).All(letter => letter is '-' or '.' or '9');
        var isCommonest = times > 1 && 2 * times > negatives.Values.Sum();
        return areTotals || (isAlone && isNines) || isCommonest || -value > others.Sum();
    }
}
