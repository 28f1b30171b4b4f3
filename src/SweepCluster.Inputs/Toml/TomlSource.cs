using SweepCluster.Inputs.Text;

namespace SweepCluster.Inputs.Toml;

/// <summary>The text of a TOML file, which turns offsets into lines and columns.</summary>
internal sealed class TomlSource(string path, string text)
{
    public string Path => path;

    public string Text => text;

    /// <summary>Set if the text came from another machine, and so may name only these files.</summary>
    public SentFiles? Sent { get; init; }

    public int LineAt(int offset) => text.AsSpan(0, Math.Clamp(offset, 0, text.Length)).Count('\n') + 1;

    public string LineText(int offset)
    {
        var at = Math.Clamp(offset, 0, text.Length);
        var start = text.AsSpan(0, at).LastIndexOf('\n') + 1;
        var end = text.IndexOf('\n', at);
        return end < 0 ? text[start..] : text[start..end];
    }

    public InputException Error(int offset, string cause)
    {
        var before = text.AsSpan(0, Math.Clamp(offset, 0, text.Length));
        return new(new SourcePlace(path, LineAt(offset), before.Length - before.LastIndexOf('\n')), cause);
    }

    /// <summary>Where a character of a string's value lies in the file, past the quotes and any escapes before it.</summary>
    public int OffsetInString(int start, int index)
    {
        var quote = text[start];
        var isMultiline = text.AsSpan(start).StartsWith([quote, quote, quote]);
        var at = start + (isMultiline ? 3 : 1);
        if (isMultiline && text[at] == '\n')
        {
            at++;
        }

        while (at < text.Length - 1)
        {
            var isEscape = quote == '"' && text[at] == '\\';
            if (isEscape && char.IsWhiteSpace(text[at + 1]))
            {
                // A backslash that ends a line swallows the white space after it.
                at = text.Length - text.AsSpan(at + 1).TrimStart().Length;
            }
            else if (index-- > 0)
            {
                at += isEscape ? EscapeLength(text[at + 1]) : 1;
            }
            else
            {
                break;
            }
        }

        return at;
    }

    private static int EscapeLength(char letter) => letter switch
    {
        'x' => 4,
        'u' => 6,
        'U' => 10,
        _ => 2,
    };
}
