using System.Globalization;
using System.Text.RegularExpressions;

namespace SweepCluster.Inputs.Data.Arrays;

/// <summary>The ages in whole years from <paramref name="From"/> to just under <paramref name="Below"/>, however they are spelt.</summary>
internal readonly partial record struct AgeBand(int From, int Below)
{
    private const int Open = int.MaxValue;

    /// <summary>An oldest band that reaches this age, as [70,120) and 75-99 do, is open at its end.</summary>
    private const int Lifetime = 100;

    public static bool IsBand(string label) => Parse(label) is not null;

    /// <summary>The band of each label that is one. They are read together, since 0-5 ends at 4 only if another band starts at 5.</summary>
    public static AgeBand?[] Of(IEnumerable<string> labels)
    {
        var spelt = labels.Select(Parse).ToList();
        var starts = spelt.Select(one => one?.Band.From).ToHashSet();
        bool Overlaps(AgeBand band) => band.Below - 1 > band.From && starts.Contains(band.Below - 1);

        // Nothing starts where the oldest band ends, so it follows the others.
        var loose = spelt.Where(one => one is { IsLoose: true }).Select(one => one!.Band).Distinct().OrderBy(band => band.From).ToList();
        var allOverlap = loose.Count > 1 && loose.SkipLast(1).All(Overlaps) && !starts.Contains(loose[^1].Below);
        var oldest = starts.Max();
        return
        [
            .. spelt.Select(one => one switch
            {
                { Band: { Below: >= Lifetime } band } when band.From == oldest => band with { Below = Open },
                { IsLoose: true, Band: var band } when allOverlap || Overlaps(band) => band with { Below = band.Below - 1 },
                _ => one?.Band,
            }),
        ];
    }

    private static Spelt? Parse(string label)
    {
        var text = Filler().Replace(label.ToLowerInvariant(), "").Trim('_');
        if (Interval().Match(text) is { Success: true } interval)
        {
            var from = Age(interval, "from") + (text[0] == '(' ? 1 : 0);
            return new(new(from, interval.Groups["to"].Success ? Age(interval, "to") + (text[^1] == ']' ? 1 : 0) : Open));
        }

        if (Range().Match(text) is { Success: true } range)
        {
            return new(new(Age(range, "from"), Age(range, "to") + 1), IsLoose: true);
        }

        if (Oldest().Match(text) is { Success: true } oldest)
        {
            return new(new(Age(oldest, "from"), Open));
        }

        return Youngest().Match(text) is { Success: true } youngest
            ? new(new(0, Age(youngest, "to") + (youngest.Groups["inclusive"].Success ? 1 : 0)))
            : null;
    }

    private static int Age(Match match, string group) => int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    /// <summary>Spaces, and the words for age and years. Any other unit, such as months, makes a label no band.</summary>
    [GeneratedRegex(@"^(?:age[sd]?(?:[\s_.]*group)?[._:]?|y(?=[0-9_]))|[._]?(?:years?|yrs?|(?<=[0-9+]\s?)y\b)(?:[\s._]*old)?|\s")]
    private static partial Regex Filler();

    /// <summary>As R's cut and pandas write them: [0,5), (4,9] and [75,Inf).</summary>
    [GeneratedRegex(@"^[\[(](?<from>[0-9]{1,3})(?:\.0)?[,;-](?:(?<to>[0-9]{1,3})(?:\.0)?|\+?inf|\+|∞)[\])\[]$")]
    private static partial Regex Interval();

    /// <summary>R starts a column's name with an X and turns its signs into points: X0.4 was 0-4, and X.0.5. was [0,5).</summary>
    [GeneratedRegex(
        """
        ^(?: (?<from>[0-9]{1,3}) (?:[-‐‑–—−_]|[._]?to[._]?) (?<to>[0-9]{1,3})
           | x\.? (?<from>[0-9]{1,3}) (?:[._]+|[._]to[._]) (?<to>[0-9]{1,3}) \.? )$
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Range();

    [GeneratedRegex(
        """
        ^(?: x? (?<from>[0-9]{1,3}) [._]? (?:\+|p|plus|(?:and|or|&)[._]?(?:over|older|above|more|up))
           | (?:>=?|≥|over[._]?|ge) (?<from>[0-9]{1,3})
           | x (?<from>[0-9]{1,3}) \. | x\. (?<from>[0-9]{1,3}) \.+ (?:inf|\.) \. )$
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Oldest();

    [GeneratedRegex(@"^(?:(?<inclusive><=|≤)|<|under[._]?|lt|x\.)(?<to>[0-9]{1,3})$")]
    private static partial Regex Youngest();

    /// <param name="IsLoose">The label does not say whether its last age belongs to it.</param>
    private sealed record Spelt(AgeBand Band, bool IsLoose = false);
}
