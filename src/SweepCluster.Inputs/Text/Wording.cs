using System.Globalization;

namespace SweepCluster.Inputs.Text;

/// <summary>The pieces of which notes and errors about data are made.</summary>
internal static class Wording
{
    private const int QuotedLength = 60;

    public static string Iso(this DateOnly date) => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    public static string Amount(double value) => value.ToString("#,0.######", CultureInfo.InvariantCulture);

    public static string Plural(long count, string one, string? many = null) =>
        $"{Amount(count)} {(count == 1 ? one : many ?? one + "s")}";

    /// <summary>A cell's text on one line, cut short if it is long.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        var length = Math.Min(text.Length, QuotedLength);
        if (length < text.Length && char.IsLowSurrogate(text[length]))
        {
            length--;
        }

        var shown = string.Concat(text[..length].ToString().Select(letter => char.IsControl(letter) ? ' ' : letter));
        return length < text.Length ? $"'{shown}...'" : $"'{shown}'";
    }

    public static string List(IEnumerable<string> items, int most = 5)
    {
        var all = items.ToList();
        if (all.Count > most)
        {
            return $"{string.Join(", ", all.Take(most))} and {Amount(all.Count - most)} more";
        }

        return all.Count > 1 ? $"{string.Join(", ", all[..^1])} and {all[^1]}" : string.Concat(all);
    }

    public static string QuoteAll(IEnumerable<string> items, int most = 5) => List(items.Select(item => Quote(item)), most);
}
