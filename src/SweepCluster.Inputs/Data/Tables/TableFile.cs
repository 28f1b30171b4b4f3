using System.IO.Compression;
using System.Xml;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Text;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>A file that is open as a table. Its first bytes say what it is, whatever it is called.</summary>
internal sealed class TableFile : IDisposable
{
    private readonly string path;
    private readonly Stack<Stream> streams = [];
    private readonly Table table;

    /// <param name="isKey">Knows the name of a column that the table should have.</param>
    public TableFile(string path, DataSettings settings, Func<string, bool> isKey)
    {
        this.path = path;
        try
        {
            table = Guard(() => Open(settings, isKey));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Opens a file, uses its table and closes it.</summary>
    public static T Read<T>(string path, DataSettings settings, Func<string, bool> isKey, Func<Table, T> read)
    {
        using var file = new TableFile(path, settings, isKey);
        return file.Read(read);
    }

    public static InputException TooLarge(string path, string what, long limit) =>
        new(path, $"{what} is larger than the limit of {DataLimits.Size(limit)}. Save the rows that you need in a file of their own.");

    public T Read<T>(Func<Table, T> read) => Guard(() => read(table));

    public void Dispose()
    {
        while (streams.TryPop(out var stream))
        {
            stream.Dispose();
        }
    }

    private T Guard<T>(Func<T> use)
    {
        try
        {
            return UserFile.Guard(path, use);
        }
        catch (Exception error) when (error is InvalidDataException or XmlException)
        {
            throw new InputException(path, $"The file is damaged or cut short. Download or save it again. ({error.Message})");
        }
    }

    private FileStream Own(FileStream stream)
    {
        streams.Push(stream);
        return stream;
    }

    private Table Open(DataSettings settings, Func<string, bool> isKey)
    {
        var opened = Own(UserFile.Open(path));
        var file = opened.CanSeek ? opened : Own(Spool(path, opened));
        if (file.Length > DataLimits.FileBytes)
        {
            throw TooLarge(path, "The file", DataLimits.FileBytes);
        }

        var archive = Mark(() => Rewind(path, file)) is [0x50, 0x4B, 3 or 5, 4 or 6, ..] ? new Archive(path, file) : null;
        if (archive is not null && Workbook.From(path, archive) is { } workbook)
        {
            return workbook.Open(settings, isKey);
        }

        var (open, packing) = archive is null ? Unpack(path, file) : (archive.OnlyFile().Open, "zipped ");
        var mark = Mark(open);
        if (Unreadable(mark) is { } cause)
        {
            throw new InputException(path, cause);
        }

        var isParquet = mark is [0x50, 0x41, 0x52, 0x31, < 0x20, ..];
        if (!isParquet && JsonRecords.IsJson(path, open, settings))
        {
            return JsonRecords.Open(path, open, packing, settings, isKey);
        }

        if (settings.Sheet is { } sheet)
        {
            throw new InputException(path, $"This is not a workbook, so it has no sheets. Remove {settings.AsTyped("sheet", sheet)}.");
        }

        if (!isParquet)
        {
            return DelimitedText.Open(path, open, packing, settings, isKey);
        }

        using var bytes = open();
        return ParquetRecords.Open(path, packing is "" ? file : Own(Spool(path, bytes)), packing, settings, isKey);
    }

    /// <summary>What gives the file's contents from their start, and a word for how they are packed.</summary>
    private static (Func<Stream> Open, string Packing) Unpack(string path, FileStream file)
    {
        if (Mark(() => Rewind(path, file)) is not [0x1F, 0x8B, ..])
        {
            return (() => Rewind(path, file), "");
        }

        // Unpacking alone is far quicker than parsing, so a file that is too large or damaged is refused at once.
        using var whole = Open();
        whole.CopyTo(Stream.Null, 1 << 18);
        return (Open, "gzipped ");

        Stream Open() => new LimitedStream(
            new GZipStream(Rewind(path, file), CompressionMode.Decompress),
            DataLimits.FileBytes,
            () => TooLarge(path, "Unpacked, the file", DataLimits.FileBytes),
            ownsSource: true);
    }

    private static LimitedStream Rewind(string path, FileStream file)
    {
        file.Position = 0;
        return new(file, DataLimits.FileBytes, () => TooLarge(path, "The file", DataLimits.FileBytes));
    }

    private static byte[] Mark(Func<Stream> open)
    {
        using var bytes = open();
        var mark = new byte[6];
        bytes.ReadAtLeast(mark, mark.Length, throwOnEndOfStream: false);
        return mark;
    }

    private static string? Unreadable(byte[] mark) => mark switch
    {
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "This is an old xls workbook, or one with a password. Save it as xlsx with no password, or as CSV.",
        [0x25, 0x50, 0x44, 0x46, ..] => "This is a PDF, not a table. Download the data as CSV or xlsx.",
        [0x41, 0x52, 0x52, 0x4F, 0x57, 0x31] => "This is an Arrow or Feather file. Save it as Parquet or CSV.",
        [0x42, 0x5A, 0x68, _, 0x31, 0x41] or [0xFD, 0x37, 0x7A, ..] or [0x28, 0xB5, 0x2F, 0xFD, ..] or [0x37, 0x7A, 0xBC, ..] =>
            "The file is packed with something other than gzip or zip. Unpack it first.",
        _ => null,
    };

    /// <summary>A table is read more than once, and Parquet from its end, which a pipe or a packed stream does not allow.</summary>
    private static FileStream Spool(string path, Stream pipe)
    {
        var copy = new FileStream(
            Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 4096, FileOptions.DeleteOnClose);
        try
        {
            new LimitedStream(pipe, DataLimits.FileBytes, () => TooLarge(path, "The file", DataLimits.FileBytes)).CopyTo(copy);
            copy.Position = 0;
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }
}
