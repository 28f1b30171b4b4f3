using System.Text.RegularExpressions;

namespace SweepCluster.Cluster.Operating;

/// <summary>Text for operators, who may read it in a terminal, a log or pbm.</summary>
internal static partial class PlainText
{
    /// <summary>The text as one line, with each character that could move the cursor or reorder the line spelt out.</summary>
    public static string Line(string text) => ControlCharacter().Replace(text, match => $"\\u{(int)match.Value[0]:x4}");

    /// <summary>Aligned lines. A heading that starts with <c>&gt;</c> is over numbers, which go to the right.</summary>
    public static IEnumerable<string> Table(string[] headings, IEnumerable<string[]> rows)
    {
        string[][] lines = [[.. headings.Select(heading => heading.TrimStart('>'))], .. rows.Select(row => row.Select(Line).ToArray())];
        var widths = headings.Select((_, i) => lines.Max(line => line[i].Length)).ToArray();
        return lines.Select(line => string.Join("  ", line.Select(Pad)).TrimEnd());

        string Pad(string cell, int i) => headings[i].StartsWith('>') ? cell.PadLeft(widths[i]) : cell.PadRight(widths[i]);
    }

    /// <summary>Rounded down, so that 100 % means finished.</summary>
    public static string Percent(double share) => $"{Math.Floor(share * 1000) / 10:0.0} %";

    public static string Rate(double perSecond) => perSecond switch
    {
        >= 1e12 => $"{perSecond / 1e12:0.0} T",
        >= 1e9 => $"{perSecond / 1e9:0.0} G",
        >= 1e6 => $"{perSecond / 1e6:0.0} M",
        >= 1e3 => $"{perSecond / 1e3:0.0} k",
        _ => $"{perSecond:0}",
    };

    public static string Duration(double? seconds) => Math.Ceiling(seconds ?? double.NaN) switch
    {
        var s and < 60 => $"{s:0} s",
        var s and < 3600 => $"{Math.Floor(s / 60):0} min {s % 60:0} s",
        var s and < 86_400 => $"{Math.Floor(s / 3600):0} h {Math.Floor(s % 3600 / 60):0} min",
        var s and < double.PositiveInfinity => $"{s / 86_400:#,0.0} days",
        _ => "-",
    };

    [GeneratedRegex(@"[\p{Cc}\u2028-\u202e\u2066-\u2069]")]
    private static partial Regex ControlCharacter();
}
