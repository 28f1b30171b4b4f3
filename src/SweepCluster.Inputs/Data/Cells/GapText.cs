using System.Text.RegularExpressions;

namespace SweepCluster.Inputs.Data.Cells;

/// <summary>What publishers write in place of a count or a date that they do not give.</summary>
internal static partial class GapText
{
    private const int Longest = 32;

    /// <summary>Whether the cell hides a count, usually a small one: a bound, a range, a star or a word.</summary>
    public static bool IsSuppressed(ReadOnlySpan<char> text) =>
        text.Length is > 0 and <= Longest && !NumberText.IsPlain(text, out _) && Suppressed().IsMatch(text);

    /// <summary>Whether the cell says that its date is not known, and is no slip of the pen.</summary>
    public static bool IsNoDate(ReadOnlySpan<char> text) =>
        NumberText.IsMissing(text) || (text.Length <= Longest && NoDate().IsMatch(text));

    [GeneratedRegex(
        """
        ^(?: (?:<=?|≤|(?:less|fewer)\sthan|under|below|up\sto) \s* [0-9]+ \**
           | [0-9]{1,2} \s* (?:-|–|to|à|bis) \s* [0-9]{1,2}
           | [0-9]{1,2} \s or \s (?:less|fewer)
           | [*†‡^~]+ | \.?[cxs] | \[[cxsuz]\] | \([cxsd]\) | n\.?p\.?
           | (?:data\s)? (?:suppressed|supp\.?|redacted|withheld|masked|censored|confidential) )$
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Suppressed();

    [GeneratedRegex(
        """
        ^\(? (?:date\s)?
        (?: NaT | unk | unknown | undated | missing | pending | blank | unspecified | no\sdate | unbekannt | inconnue? | desconocid[oa]
          | not\s(?:known|stated|available|reported|recorded) | 0000-00-00 )
        (?:\sdate)? \)?$
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex NoDate();
}
