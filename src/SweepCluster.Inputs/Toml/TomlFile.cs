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
    public static TomlSection Parse(string path, string text)
    {
        var source = new TomlSource(path, text);
        var options = new TomlSerializerOptions { MaxDepth = MaxDepth };
        var document = SyntaxParser.Parse(source.Text, options, path, validate: false);
        var first = document.Diagnostics.Where(fault => fault.Kind == DiagnosticMessageKind.Error).MinBy(fault => fault.Span.Offset);
        return first is null
            ? new TomlTree(source).Build(document)
            : throw source.Error(first.Span.Offset, $"This is not valid TOML. {first.Message}");
    }
}
