using System.Globalization;

namespace SweepCluster.Inputs.Data.Cells;

/// <summary>A cell as a number under each decimal mark, or NaN where that mark makes no number of it.</summary>
internal readonly record struct NumberText(double WithPoint, double WithComma)
{
    /// <summary>Room for the largest number, written out in full.</summary>
    private const int LongestNumber = 512;

    private static readonly string[] MissingMarks =
    [
        "NA", "N/A", "#N/A", "<NA>", "n.a.", "n.d.", "ND", "NaN", "null", "None", "missing",
        "\\N", "-", "--", "–", "—", ".", "..", "...", "…", ":", "?",
    ];

    public bool IsNumber => !double.IsNaN(WithPoint) || !double.IsNaN(WithComma);

    /// <summary>Whether the cell is blank, or holds one of the usual marks for a value that is not known.</summary>
    public static bool IsMissing(ReadOnlySpan<char> text)
    {
        foreach (var mark in MissingMarks)
        {
            if (text.Equals(mark, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return text.IsEmpty;
    }

    /// <summary>The usual case, kept quick: nothing but digits.</summary>
    public static bool IsPlain(ReadOnlySpan<char> text, out long value)
    {
        value = 0;
        foreach (var letter in text)
        {
            if (!char.IsAsciiDigit(letter))
            {
                return false;
            }

            value = (10 * value) + (letter - '0');
        }

        return text.Length is > 0 and <= 15;
    }

    /// <param name="isNumeric">The cell is stored as a number, so it has one reading only.</param>
    public static NumberText Parse(ReadOnlySpan<char> text, bool isNumeric = false)
    {
        if (IsPlain(text, out var whole))
        {
            return new(whole, whole);
        }

        // A spreadsheet marks a number that is to stay text with an apostrophe.
        text = text is ['\'', .. var marked] ? marked : text;
        var withPoint = Read(text, '.', ',');
        return new(withPoint, isNumeric ? withPoint : Read(text, ',', '.'));
    }

    private static double Read(ReadOnlySpan<char> text, char decimalMark, char groupMark)
    {
        var sign = text is ['-' or '−' or '–', ..] ? -1 : 1;
        text = text is ['-' or '−' or '–' or '+', .. var unsigned] ? unsigned : text;
        if (text.Length is 0 or > LongestNumber)
        {
            return double.NaN;
        }

        Span<char> plain = stackalloc char[text.Length];
        var at = 0;
        var length = 0;
        var group = 0;
        var groups = 0;
        for (; at < text.Length && text[at] != decimalMark && text[at] is not ('e' or 'E'); at++)
        {
            if (char.IsAsciiDigit(text[at]))
            {
                plain[length++] = text[at];
                group++;
                continue;
            }

            // Groups have three digits, or in India two before the last. The first is never 0.
            var fits = groups++ == 0 ? group is >= 1 and <= 3 && text[0] != '0' : group == 3 || (group == 2 && text[at] == ',');
            if (!fits || !(text[at] == groupMark || text[at] is ' ' or '\u00a0' or '\u202f' or '\u2009' or '\'' or '’'))
            {
                return double.NaN;
            }

            group = 0;
        }

        if ((groups > 0 && group != 3) || text[at..].Contains(groupMark))
        {
            return double.NaN;
        }

        text[at..].Replace(plain[length..], decimalMark, '.');
        const NumberStyles styles = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        var isNumber = double.TryParse(plain[..(length + text.Length - at)], styles, CultureInfo.InvariantCulture, out var value);
        return isNumber && double.IsFinite(value) ? (sign * value) + 0.0 : double.NaN;
    }
}
