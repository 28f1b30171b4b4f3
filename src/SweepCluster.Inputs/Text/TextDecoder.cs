using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace SweepCluster.Inputs.Text;

/// <summary>
/// Streams bytes as text. UTF-16 and UTF-32 are known by their mark or their zero bytes. Anything else is UTF-8, in which
/// a byte that breaks the rules is read as Windows-1252, so one pass serves old files and files joined from both kinds.
/// </summary>
internal sealed class TextDecoder : TextReader
{
    public const string WesternName = "Windows-1252";

    private const int BlockBytes = 1 << 16;

    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    private readonly Stream source;
    private readonly string path;
    private readonly byte[] bytes = new byte[BlockBytes];
    private readonly char[] chars = new char[BlockBytes + 2];
    private readonly Decoder? decoder;
    private (int Start, int End) unread;
    private (int Start, int End) decoded;
    private bool ended;

    /// <param name="encoding">The code page that the user named. A byte-order mark overrides it.</param>
    public TextDecoder(Stream source, string path, Encoding? encoding = null)
    {
        this.source = source;
        this.path = path;
        ReadBytes();
        var (found, markLength) = Detect(bytes.AsSpan(0, unread.End));
        unread.Start = markLength;
        encoding = found ?? encoding;
        decoder = encoding is null or UTF8Encoding ? null : encoding.GetDecoder();
        EncodingName = decoder is null ? "UTF-8" : encoding!.WebName.ToUpperInvariant();
    }

    /// <summary>The encoding of what has been read so far.</summary>
    public string EncodingName { get; private set; }

    public override int Peek() => Fill() ? chars[decoded.Start] : -1;

    public override int Read() => Fill() ? chars[decoded.Start++] : -1;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        var count = Fill() ? Math.Min(buffer.Length, decoded.End - decoded.Start) : 0;
        chars.AsSpan(decoded.Start, count).CopyTo(buffer);
        decoded.Start += count;
        return count;
    }

    private static (Encoding? Encoding, int MarkLength) Detect(ReadOnlySpan<byte> head) => head switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        _ when MostlyZero(head, 1) && !MostlyZero(head, 0) => (Encoding.Unicode, 0),
        _ when MostlyZero(head, 0) && !MostlyZero(head, 1) => (Encoding.BigEndianUnicode, 0),
        _ => (null, 0),
    };

    private static bool MostlyZero(ReadOnlySpan<byte> head, int parity)
    {
        var zeros = 0;
        for (var i = parity; i < head.Length; i += 2)
        {
            zeros += head[i] == 0 ? 1 : 0;
        }

        return zeros * 4 > head.Length;
    }

    private bool Fill()
    {
        while (decoded.Start == decoded.End && !(ended && unread.Start == unread.End))
        {
            ReadBytes();
            decoded = (0, decoder is null ? DecodeUtf8() : DecodeOther(decoder));
            if (chars.AsSpan(0, decoded.End).Contains('\0'))
            {
                throw new InputException(path, "This is not a text file: it holds zero bytes. Save it again as UTF-8 text.");
            }
        }

        return decoded.Start < decoded.End;
    }

    private void ReadBytes()
    {
        var kept = unread.End - unread.Start;
        bytes.AsSpan(unread.Start, kept).CopyTo(bytes);
        var room = bytes.AsSpan(kept);
        var count = ended ? 0 : source.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
        unread = (0, kept + count);
        ended |= count < room.Length;
    }

    private int DecodeOther(Decoder decoder)
    {
        unread.Start = unread.End;
        return decoder.GetChars(bytes.AsSpan(0, unread.End), chars, flush: ended);
    }

    private int DecodeUtf8()
    {
        var length = 0;
        while (true)
        {
            var status = Utf8.ToUtf16(
                bytes.AsSpan(unread.Start..unread.End), chars.AsSpan(length), out var read, out var written, false, ended);
            unread.Start += read;
            length += written;
            if (status != OperationStatus.InvalidData)
            {
                return length;
            }

            length += Western.GetChars(bytes.AsSpan(unread.Start++, 1), chars.AsSpan(length));
            EncodingName = WesternName;
        }
    }
}
