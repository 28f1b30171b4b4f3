using System.Reflection;
using System.Runtime.CompilerServices;
using Parquet;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>
/// The file as Parquet.Net sees it. The library takes the end of a stream for more bytes of a number, so a damaged file would keep it
/// reading for ever. Here that is an error, as is reading a header past the part of the file that it belongs to.
/// </summary>
internal sealed class ParquetStream(Stream file) : Stream
{
    private static readonly Type ThriftReader =
        typeof(ParquetReader).Assembly.GetType("Parquet.Meta.Proto.ThriftCompactProtocolReader", throwOnError: true)!;

    /// <summary>Where the footer or the column that is being read ends.</summary>
    public long End { get; set; } = file.Length;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length { get; } = file.Length;

    public override long Position { get => file.Position; set => file.Position = value; }

    /// <summary>
    /// Reads the footer or a page's header at the present position. The library's parser of these is not public, but only with it can
    /// they be checked before the library acts on them.
    /// </summary>
    public T ReadThrift<T>() => (T)typeof(T).GetMethod("Read", BindingFlags.Static | BindingFlags.NonPublic)!
        .Invoke(null, BindingFlags.DoNotWrapExceptions, null, [Activator.CreateInstance(ThriftReader, this)], null)!;

    public override int ReadByte()
    {
        // The parser calls itself for each list within a list.
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return Position < End && file.ReadByte() is >= 0 and var next ? next : throw new InvalidDataException("A header has no end.");
    }

    public override int Read(byte[] buffer, int offset, int count) => file.Read(buffer, offset, count);

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        Task.FromResult(file.Read(buffer, offset, count));

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        new(file.Read(buffer.Span));

    public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
