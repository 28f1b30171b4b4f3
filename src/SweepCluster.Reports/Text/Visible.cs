using System.Text;

namespace SweepCluster.Reports.Text;

internal static class Visible
{
    /// <summary>
    /// Swaps the characters that would act, or break XML, for ones that show: a control code becomes its picture (␛), and a
    /// change of writing direction or a non-character becomes U+FFFD.
    /// </summary>
    public static string Text(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        var visible = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            visible.Append(char.ConvertFromUtf32(rune.Value switch
            {
                < 0x20 => 0x2400 + rune.Value,
                0x7F => 0x2421,
                (>= 0x80 and <= 0x9F) or (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF => 0xFFFD,
                _ => rune.Value,
            }));
        }

        return visible.ToString();
    }
}
