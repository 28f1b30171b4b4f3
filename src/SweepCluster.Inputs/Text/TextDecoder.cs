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

    private readonly Stream _source;
    private readonly string _path;
    private readonly byte[] _bytes = new byte[BlockBytes];
    private readonly char[] _chars = new char[BlockBytes + 2];
    private readonly Decoder? _decoder;
    private (int Start, int End) _unread;
    private (int Start, int End) _decoded;
    private bool _ended;

    /// <param name="encoding">The code page that the user named. A byte-order mark overrides it.</param>
    public TextDecoder(Stream source, string path, Encoding? encoding = null)
    {
        (_source, _path) = (source, path);
        ReadBytes();
        (var found, _unread.Start) = Detect(_bytes.AsSpan(0, _unread.End));
        encoding = found ?? encoding;
        _decoder = encoding is null or UTF8Encoding ? null : encoding.GetDecoder();
        EncodingName = _decoder is null ? "UTF-8" : encoding!.WebName.ToUpperInvariant();
    }

    /// <summary>The encoding of what has been read so far.</summary>
    public string EncodingName { get; private set; }

    public override int Peek() => Fill() ? _chars[_decoded.Start] : -1;

    public override int Read() => Fill() ? _chars[_decoded.Start++] : -1;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        var count = Fill() ? Math.Min(buffer.Length, _decoded.End - _decoded.Start) : 0;
        _chars.AsSpan(_decoded.Start, count).CopyTo(buffer);
        _decoded.Start += count;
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
        while (_decoded.Start == _decoded.End && !(_ended && _unread.Start == _unread.End))
        {
            ReadBytes();
            _decoded = (0, _decoder is null ? DecodeUtf8() : DecodeOther(_decoder));
            if (_chars.AsSpan(0, _decoded.End).Contains('\0'))
            {
                throw new InputException(_path, "This is not a text file: it holds zero bytes. Save it again as UTF-8 text.");
            }
        }

        return _decoded.Start < _decoded.End;
    }

    private void ReadBytes()
    {
        var kept = _unread.End - _unread.Start;
        _bytes.AsSpan(_unread.Start, kept).CopyTo(_bytes);
        var room = _bytes.AsSpan(kept);
        var count = _ended ? 0 : _source.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
        (_unread, _ended) = ((0, kept + count), _ended || count < room.Length);
    }

    private int DecodeOther(Decoder decoder)
    {
        _unread.Start = _unread.End;
        return decoder.GetChars(_bytes.AsSpan(0, _unread.End), _chars, flush: _ended);
    }

    private int DecodeUtf8()
    {
        for (var length = 0; ;)
        {
            var status = Utf8.ToUtf16(
                _bytes.AsSpan(_unread.Start.._unread.End), _chars.AsSpan(length), out var read, out var written, false, _ended);
            _unread.Start += read;
            length += written;
            if (status != OperationStatus.InvalidData)
            {
                return length;
            }

            length += Western.GetChars(_bytes.AsSpan(_unread.Start++, 1), _chars.AsSpan(length));
            EncodingName = WesternName;
        }
    }
}
