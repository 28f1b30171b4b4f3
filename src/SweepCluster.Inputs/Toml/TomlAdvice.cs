using System.Text.RegularExpressions;

namespace SweepCluster.Inputs.Toml;

/// <summary>Explains a line that is not TOML. The parser speaks of tokens, so the usual mistakes are put in plain words.</summary>
internal static class TomlAdvice
{
    private const int LongestLine = 2_000;
    private const int LongestMessage = 200;

    private const string Quoted = """("([^"\\]|\\.)*"|'[^']*')""";

    /// <summary>Patterns for a line whose texts have been emptied and whose comment has been cut. The first match wins.</summary>
    private static readonly (string Pattern, string Advice)[] Mistakes =
    [
        (@"[\u2018\u2019\u201c\u201d\u201e]", "These are typographic quotes. Use straight ones: \"text\"."),
        (@"[\u00a0\u2000-\u200b\u202f\ufeff]", "The line has an invisible character or a special space. Type it again."),
        (@"[\u2013\u2212]", "That is a dash. A minus is written '-'."),
        (@"^\s*(;|//|%)", "A comment starts with '#'."),
        (@"^\s*\w+\s*:", "A key and its value are joined by '=', as in r0 = 2.5."),
        (@"^\s*[\w.]*[^\x00-\x7f][\w.]*\s*=", "A key with letters beyond A to Z needs quotes, as in \"\u03b2\" = 0.5."),
        (@"(^|[{,])\s*\w+\[[^\]]*\]\s*=", "A key with an index needs quotes, as in \"S[a]\" = 0.5."),
        (@"=\s*$", "The value is missing after '='."),
        (
            @"=\s*(\d{1,2}[-/.]\d{1,2}[-/.]\d{2,4}|\d{4}[/.]\d+[/.]\d+|\d{4}-(\d-\d+|\d+-\d))\b",
            "Write a date as year-month-day, such as 2020-03-23."),
        (@"=\s*\d{4}-\d\d-\d\d\s*$", "There is no such date. Write it as year-month-day, such as 2020-03-23."),
        (
            @"^[^\[{]*=\s*-?\d+([, ]\d+)+(\.\d+)?\s*$",
            "Write a number with a decimal point and no separator but '_', and a list in brackets: [1, 2.5]."),
        (@"[=\[,]\s*-?(\.\d|\d+\.(?!\d))", "A number needs a digit on both sides of its point, as in 0.5 or 5.0."),
        (@"=\s*(True|TRUE|False|FALSE)\b", "Write true and false in lower case."),
        (
            @"=\s*(?!(true|false|nan|inf)\b)[\p{L}_(]|=\s*[\d.]+\s*[*/^]",
            "A name, a path or a formula needs quotes, as in name = \"France\"."),
    ];

    public static string For(string line, string parserMessage)
    {
        var message = parserMessage.Length <= LongestMessage ? parserMessage : $"{parserMessage[..LongestMessage]}...";
        var advice = line.Length <= LongestLine ? AdviceFor(line) : null;
        return $"This is not valid TOML. {advice ?? message.TrimEnd('.') + "."}";
    }

    private static string? AdviceFor(string line)
    {
        var bare = Regex.Replace(line, $"{Quoted}|#.*", match => match.Value[0] == '#' ? "" : "\"\"");
        return Regex.IsMatch(line, """=\s*"[^"]*\\[^"\\\s]""")
            ? "A backslash in double quotes starts an escape. Write a path with forward slashes, such as \"data/cases.csv\"."
            : Mistakes.FirstOrDefault(mistake => Regex.IsMatch(bare, mistake.Pattern)).Advice;
    }
}
