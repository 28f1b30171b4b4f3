using System.Text.RegularExpressions;
using SweepCluster.Inputs.Text;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace SweepCluster.Inputs.Toml;

/// <summary>Reads TOML into sections that remember where each key and value stands.</summary>
internal static class TomlFile
{
    public const int MaxDepth = 16;

    public static string TooDeep => $"Lists and tables are nested deeper than the limit of {MaxDepth}.";

    /// <param name="path">Names the file in errors, and is where its relative paths start.</param>
    /// <exception cref="InputException">The text is not TOML.</exception>
    public static TomlSection Parse(string path, string text, SentFiles? sent = null)
    {
        var source = new TomlSource(path, text) { Sent = sent };
        var document = Syntax(source);
        var first = document.Diagnostics.Where(fault => fault.Kind == DiagnosticMessageKind.Error).MinBy(fault => fault.Span.Offset);
        if (first is not null && Regex.Match(text, @"^[ \t]*(```|~~~)", RegexOptions.Multiline) is { Success: true } fence)
        {
            throw source.Error(
                fence.Groups[1].Index,
                $"This is not valid TOML. {fence.Groups[1].Value} is a Markdown fence, which was copied with the text. Keep only the " +
                "lines between the two fences.");
        }

        return first is null
            ? new TomlTree(source).Build(document)
            : throw source.Error(first.Span.Offset, TomlAdvice.For(source.LineText(first.Span.Offset), first.Message));
    }

    private static DocumentSyntax Syntax(TomlSource source)
    {
        try
        {
            return SyntaxParser.Parse(source.Text, new TomlSerializerOptions { MaxDepth = MaxDepth }, source.Path, validate: false);
        }
        catch (TomlException)
        {
            // The parser collects every other fault. It throws only at its limit of depth, and does not say where.
            throw source.Error(FirstTooDeep(source.Text), TooDeep);
        }
        catch (ArgumentOutOfRangeException)
        {
            // The parser itself crashes while it writes its message about an escape, such as \uD800, that is no character.
            var at = Regex.Match(source.Text, @"\\(u[dD][89a-fA-F]|U)|\p{Cs}");
            throw source.Error(
                at.Success ? at.Index : source.Text.Length, "This is not valid TOML. Look for a stray backslash or an unfinished value.");
        }
    }

    private static int FirstTooDeep(string text)
    {
        var depth = 0;
        foreach (var token in Regex.EnumerateMatches(text, """#.*|"[^"\n]*"|'[^'\n]*'|[\[\]{}]"""))
        {
            depth += text[token.Index] switch { '[' or '{' => 1, ']' or '}' => -1, _ => 0 };
            if (depth >= MaxDepth)
            {
                return token.Index;
            }
        }

        return 0;
    }
}
