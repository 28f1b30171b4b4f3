using System.Text;
using System.Text.Unicode;

namespace SweepCluster.Inputs.Data.Places;

/// <summary>Makes one key of all the ways in which a name is written: in any case, with or without accents and punctuation.</summary>
internal static class NameKey
{
    private const string Accented = "àáâãäåāăąçćčďđèéêëēėęěğìíîïīıİłñńňòóôõöøōőřśşšșţťțùúûüūůűýÿźżž";
    private const string Plain = "aaaaaaaaacccddeeeeeeeegiiiiiiilnnnoooooooorsssstttuuuuuuuyyzzz";

    public static string Of(string name)
    {
        name = Tidy(name);
        var key = new StringBuilder(name.Length);
        for (var at = 0; at < name.Length; at++)
        {
            // East Asian keyboards type full-width forms of the Latin letters.
            var letter = char.ToLowerInvariant(name[at] is >= '\uff01' and <= '\uff5e' ? (char)(name[at] - 0xfee0) : name[at]);
            if (letter > '~' && Accented.IndexOf(letter) is >= 0 and var index)
            {
                key.Append(Plain[index]);
            }
            else if (letter is '&' or 'ß')
            {
                key.Append(letter == '&' ? "and" : "ss");
            }
            else if (Matters(name, at))
            {
                key.Append(letter);
            }
        }

        return key.Length > 0 ? key.ToString() : name;
    }

    /// <summary>A name as it is shown: with spaces for underscores, no footnote mark, and accents as they were meant.</summary>
    public static string Tidy(string name)
    {
        var tidy = Ascii.IsValid(name) ? name : Repair(name);
        tidy = tidy is [_, .., '[', >= '0' and <= '9', ']'] ? tidy[..^3] : tidy.TrimEnd('*');
        tidy = string.Join(' ', tidy.Split(['_', ' ', '\u00a0', '\t'], StringSplitOptions.RemoveEmptyEntries));
        return tidy.Length > 0 ? tidy : name;
    }

    /// <summary>Signs, and marks between digits, tell apart groups such as 5, 5+, 1.1 and 11. Accents that stand alone do not.</summary>
    private static bool Matters(string name, int at) => name[at] switch
    {
        '+' or '<' or '>' or '%' => true,
        >= '\u0300' and <= '\u036f' => false,
        var letter when char.IsLetterOrDigit(letter) || char.IsSurrogate(letter) => true,
        var letter when char.GetUnicodeCategory(letter) is System.Globalization.UnicodeCategory.NonSpacingMark
            or System.Globalization.UnicodeCategory.SpacingCombiningMark => true,
        _ => at > 0 && at + 1 < name.Length && char.IsAsciiDigit(name[at - 1]) && char.IsAsciiDigit(name[at + 1]),
    };

    /// <summary>Undoes UTF-8 that was once read as Windows-1252, which turns Curaçao into CuraÃ§ao.</summary>
    private static string Repair(string name)
    {
        var western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        var bytes = western.GetBytes(name);
        return Utf8.IsValid(bytes) && western.GetString(bytes) == name ? Encoding.UTF8.GetString(bytes) : name;
    }
}
