using System.Text;
using System.Text.Json;
using SweepCluster.Inputs.Text;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>Streams the tokens of one or more JSON values, from text in any encoding.</summary>
internal sealed class JsonTokens(string path, Stream source, Encoding? encoding) : IDisposable
{
    private const int BlockCharacters = 1 << 14;

    /// <summary>So many bytes are kept ahead of the reader, so that a word such as NaN is seen whole.</summary>
    private const int Lookahead = 256;

    private readonly TextDecoder text = new(source, path, encoding);
    private readonly Encoder encoder = Encoding.UTF8.GetEncoder();
    private readonly char[] block = new char[BlockCharacters];
    private byte[] bytes = new byte[4 * BlockCharacters];
    private char[] value = new char[256];
    private int valueLength;
    private int start;
    private int end;
    private bool ended;
    private int openValues;

    private JsonReaderState state = new(new JsonReaderOptions
    {
        AllowMultipleValues = true,
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = DataLimits.Depth,
    });

    public JsonTokenType Type { get; private set; }

    /// <summary>A name or a string without its escapes, or any other token as it is written.</summary>
    public ReadOnlySpan<char> Text => value.AsSpan(0, valueLength);

    /// <summary>How many tokens have been read.</summary>
    public long Count { get; private set; }

    public int Line { get; private set; } = 1;

    /// <summary>The record that is being read, which errors name, or 0.</summary>
    public int Record { get; set; }

    public string EncodingName => text.EncodingName;

    private Span<byte> Unread => bytes.AsSpan(start..end);

    /// <summary>Moves to the next token, if the file has one.</summary>
    public bool Read()
    {
        if (Unread.Length < Lookahead)
        {
            Fill();
        }

        while (!TryRead())
        {
            if (!Fill())
            {
                return openValues == 0 && Unread.Trim(" \t\r\n"u8).IsEmpty
                    ? false
                    : throw Error("The file seems to be cut short. Download it again.");
            }
        }

        return true;
    }

    /// <summary>Moves to the next name of an object or item of a list, unless that ends here.</summary>
    public bool ReadInner() => Read() && Type is not (JsonTokenType.EndObject or JsonTokenType.EndArray);

    /// <summary>Moves to the last token of the value that starts here.</summary>
    public void Skip()
    {
        var outside = openValues - (Type is JsonTokenType.StartObject or JsonTokenType.StartArray ? 1 : 0);
        while (openValues > outside)
        {
            Read();
        }
    }

    public InputException Error(string cause) => new(new SourcePlace(path, Line), Record > 0 ? $"Record {Record}: {cause}" : cause);

    public void Dispose()
    {
        text.Dispose();
        source.Dispose();
    }

    /// <summary>Python writes NaN and Infinity, although JSON has no such words. They become text of the same length.</summary>
    private static void QuoteNonNumber(Span<byte> next)
    {
        if (next.StartsWith("NaN"u8))
        {
            "\"\" "u8.CopyTo(next);
        }
        else if (next.StartsWith("Infinity"u8) || next.StartsWith("-Infinity"u8))
        {
            (next[0] == '-' ? "\"-Inf\"   "u8 : "\"Inf\"   "u8).CopyTo(next);
        }
    }

    private bool TryRead()
    {
        QuoteNonNumber(Unread.TrimStart(" ,\t\r\n"u8));
        var reader = new Utf8JsonReader(Unread, isFinalBlock: false, state);
        bool hasToken;
        try
        {
            hasToken = reader.Read();
            if (hasToken)
            {
                Keep(reader);
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            Line = (int?)(error as JsonException)?.LineNumber + 1 ?? Line;
            var near = Encoding.UTF8.GetString(Unread[..Math.Min(Unread.Length, 30)]).Trim(' ', ',', '\t', '\r', '\n');
            throw Error(openValues == DataLimits.Depth
                ? $"Values are nested deeper than the limit of {DataLimits.Depth}."
                : $"This is not valid JSON, at {Wording.Quote(near)}. Correct it, or download the file again.");
        }

        Line += Unread[..(int)reader.BytesConsumed].Count((byte)'\n');
        start += (int)reader.BytesConsumed;
        state = reader.CurrentState;
        return hasToken;
    }

    private void Keep(in Utf8JsonReader reader)
    {
        Count++;
        Type = reader.TokenType;
        openValues = reader.CurrentDepth + (Type is JsonTokenType.StartObject or JsonTokenType.StartArray ? 1 : 0);
        if (value.Length < reader.ValueSpan.Length)
        {
            value = new char[2 * reader.ValueSpan.Length];
        }

        valueLength = reader.ValueIsEscaped ? reader.CopyString(value) : Encoding.UTF8.GetChars(reader.ValueSpan, value);
    }

    /// <summary>Adds a block of text to what is unread, unless the file has ended.</summary>
    private bool Fill()
    {
        if (ended)
        {
            return false;
        }

        var kept = Unread;
        if (kept.Length > 4 * DataLimits.RowLength)
        {
            throw Error($"A value is longer than the limit of {DataLimits.RowLength:N0} characters.");
        }

        // A last line end shows the reader where a last number or word stops.
        var count = text.ReadBlock(block);
        ended = count == 0;
        ReadOnlySpan<char> more = ended ? "\n" : block.AsSpan(0, count);
        var needed = kept.Length + Encoding.UTF8.GetMaxByteCount(more.Length);
        bytes = needed > bytes.Length ? new byte[2 * needed] : bytes;
        kept.CopyTo(bytes);
        start = 0;
        end = kept.Length + encoder.GetBytes(more, bytes.AsSpan(kept.Length), flush: ended);
        return true;
    }
}
