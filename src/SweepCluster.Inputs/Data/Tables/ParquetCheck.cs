using System.Buffers.Binary;
using System.IO.Hashing;
using Parquet.Meta;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>Holds what a Parquet file declares against the limits and against itself, before anything is unpacked.</summary>
internal sealed class ParquetCheck(string path, ParquetStream file)
{
    /// <summary>A zstd frame that does not give its size is known to within a block.</summary>
    private const int ZstdBlock = 1 << 17;

    private long unpackedBytes;

    /// <summary>The place in the file after a column's last page.</summary>
    public static long EndOf(ColumnMetaData chunk) => StartOf(chunk) + chunk.TotalCompressedSize;

    public void CheckFooter()
    {
        Span<byte> tail = stackalloc byte[8];
        Require(file.Length >= 12, "It has no footer.");
        file.Position = file.Length - tail.Length;
        file.ReadExactly(tail);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(tail);
        Require(tail.EndsWith("PAR1"u8) && length <= file.Length - 12, "It has no footer.");
        if (length > DataLimits.PartBytes)
        {
            throw TableFile.TooLarge(path, "The file's footer", DataLimits.PartBytes);
        }

        file.End = file.Length - tail.Length;
        file.Position = file.End - length;
        var footer = file.ReadThrift<FileMetaData>();
        file.End = file.Length;
        CheckSchema(footer.Schema);
        Require(
            footer.RowGroups.TrueForAll(group => group.NumRows >= 0) && footer.RowGroups.Sum(group => group.NumRows) == footer.NumRows,
            "Its counts of rows disagree.");
    }

    /// <summary>A few bytes can declare millions of equal values, so each cell is taken to be as large as the smallest number.</summary>
    public void CheckCells(FileMetaData footer, int columns)
    {
        if ((double)footer.NumRows * columns * sizeof(int) > DataLimits.FileBytes)
        {
            throw TableFile.TooLarge(path, "Unpacked, the file", DataLimits.FileBytes);
        }

        if (footer.RowGroups.Exists(group => group.NumRows * columns > DataLimits.RowGroupCells))
        {
            throw new InputException(
                path, $"A row group has more than the limit of {DataLimits.RowGroupCells:N0} cells. Save the file with smaller ones.");
        }
    }

    /// <summary>Checks the pages of one column in one row group.</summary>
    /// <returns>How their values are encoded.</returns>
    public HashSet<Encoding> CheckPages(ColumnMetaData chunk, long rows)
    {
        if (chunk.Codec is CompressionCodec.LZO or CompressionCodec.LZ4)
        {
            throw new InputException(path, $"The file is compressed with Hadoop's {chunk.Codec}. Save it again with Snappy, zstd or gzip.");
        }

        Require(chunk.NumValues == rows && StartOf(chunk) >= 4 && EndOf(chunk) <= file.Length, "A column is out of place.");
        file.End = EndOf(chunk);
        file.Position = StartOf(chunk);
        var encodings = new HashSet<Encoding>();
        var values = 0L;
        while (file.Position < file.End)
        {
            var page = file.ReadThrift<PageHeader>();
            var count = page.DataPageHeader?.NumValues ?? page.DataPageHeaderV2?.NumValues ?? 0;
            Require(count >= 0 && !(page.DictionaryPageHeader?.NumValues > page.UncompressedPageSize), "A page has a wrong count.");
            CheckSize(page, chunk.Codec);
            values += count;
            if ((page.DataPageHeader?.Encoding ?? page.DataPageHeaderV2?.Encoding) is { } encoding)
            {
                encodings.Add(encoding);
            }
        }

        Require(values == rows, "A column has a wrong number of values.");
        return encodings;
    }

    /// <summary>Some writers give an offset of 0 for a page that is not there.</summary>
    private static long StartOf(ColumnMetaData chunk) =>
        new[] { chunk.DictionaryPageOffset, chunk.DataPageOffset, chunk.IndexPageOffset }.Where(offset => offset != 0).Min() ?? 0;

    private static void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new InvalidDataException(fault);
        }
    }

    /// <summary>The schema is a tree, written out with each node before its children.</summary>
    private void CheckSchema(List<SchemaElement> schema)
    {
        var childrenLeft = new Stack<int>();
        foreach (var node in schema)
        {
            while (childrenLeft.TryPop(out var left))
            {
                if (left > 0)
                {
                    childrenLeft.Push(left - 1);
                    break;
                }
            }

            childrenLeft.Push(node.NumChildren ?? 0);
            if (childrenLeft.Count > DataLimits.Depth || schema.Count > DataLimits.Columns + 1)
            {
                throw new InputException(path, $"The limit is {DataLimits.Columns:N0} columns, nested {DataLimits.Depth} deep.");
            }
        }

        Require(childrenLeft.Count > 0 && childrenLeft.All(left => left == 0), "Its list of columns is incomplete.");
    }

    /// <summary>Reads a page's bytes as they are stored.</summary>
    private void CheckSize(PageHeader page, CompressionCodec codec)
    {
        var size = page.UncompressedPageSize;
        Require(size >= 0 && (uint)page.CompressedPageSize <= file.End - file.Position, "A page is out of place.");
        unpackedBytes += size;
        if (unpackedBytes > DataLimits.FileBytes)
        {
            throw TableFile.TooLarge(path, "Unpacked, the file", DataLimits.FileBytes);
        }

        var stored = new byte[page.CompressedPageSize];
        file.ReadExactly(stored);
        Require(page.Crc is not { } checksum || (uint)checksum == Crc32.HashToUInt32(stored), "A checksum is wrong.");

        // A page of the second version starts with its levels, which are never compressed.
        var levels = page.DataPageHeaderV2 is { } second ? second.RepetitionLevelsByteLength + second.DefinitionLevelsByteLength : 0;
        var packed = stored.AsSpan(levels);
        var agrees = (page.DataPageHeaderV2?.IsCompressed == false || packed.IsEmpty ? CompressionCodec.UNCOMPRESSED : codec) switch
        {
            CompressionCodec.UNCOMPRESSED => stored.Length == size,
            CompressionCodec.SNAPPY => Snappier.Snappy.GetUncompressedLength(packed) == size - levels,
            CompressionCodec.ZSTD => ZstdSharp.Decompressor.GetDecompressedSize(packed) <= 2UL * (ulong)(size + ZstdBlock),
            _ => true,
        };
        Require(agrees, "A page is not of the size that it declares.");
    }
}
