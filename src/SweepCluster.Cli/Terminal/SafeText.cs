namespace SweepCluster.Cli.Terminal;

/// <summary>Keeps text from files, arguments and servers from acting on the terminal.</summary>
internal static class SafeText
{
    /// <summary>The text as one line, with each character that could move the cursor or reorder the line spelt out.</summary>
    public static string Line(string text) =>
        text.Any(IsUnsafe) ? string.Concat(text.Select(one => IsUnsafe(one) ? $"\\u{(int)one:x4}" : $"{one}")) : text;

    /// <summary>As <see cref="Line"/>, for use inside Spectre.Console markup.</summary>
    public static string Markup(string text) => Spectre.Console.Markup.Escape(Line(text));

    /// <summary>A path as it is typed in a command.</summary>
    public static string Argument(string path) => path.Contains(' ', StringComparison.Ordinal) ? $"\"{path}\"" : path;

    /// <summary>Controls, the line and paragraph separators, and the overrides of writing direction.</summary>
    private static bool IsUnsafe(char character) =>
        char.IsControl(character) || (int)character is (>= 0x2028 and <= 0x202e) or (>= 0x2066 and <= 0x2069);
}
