using System.IO.Compression;
using System.IO.Hashing;
using static SweepCluster.Inputs.Data.Wording;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>A zip file within the limits. An entry never unpacks to more than the size that it declares.</summary>
internal sealed class Archive
{
    private readonly string _path;
    private readonly IReadOnlyList<ZipArchiveEntry> _entries;

    public Archive(string path, Stream file)
    {
        (_path, _entries) = (path, new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true).Entries);
        if (_entries.Count > DataLimits.ArchiveEntries)
        {
            throw new InputException(path, $"The file holds more than the limit of {DataLimits.ArchiveEntries:N0} parts.");
        }

        if (_entries.Sum(entry => (double)(ulong)entry.Length) > DataLimits.FileBytes)
        {
            throw TableFile.TooLarge(path, "Unpacked, the file", DataLimits.FileBytes);
        }
    }

    /// <summary>An entry whose checksum is right, if there is one of that name.</summary>
    public ZipArchiveEntry? Find(string name, long limit = DataLimits.FileBytes)
    {
        var entry = _entries.FirstOrDefault(entry => entry.FullName.Replace('\\', '/').Equals(name, StringComparison.OrdinalIgnoreCase));
        return entry is null ? null
            : entry.Length > limit ? throw TableFile.TooLarge(_path, $"Unpacked, its part {Quote(name)}", limit)
            : Verified(entry);
    }

    public ZipArchiveEntry OnlyFile()
    {
        var files = _entries.Where(entry => entry.Length > 0 && !entry.Name.StartsWith('.')).ToList();
        var names = files.ConvertAll(entry => entry.FullName);
        return files is [var only] ? Verified(only) : throw new InputException(
            _path,
            names.Contains("content.xml") || names.Contains("xl/workbook.bin")
                ? "This kind of workbook cannot be read. Save it as xlsx or CSV."
                : $"This zip file holds {(names is [] ? "nothing" : QuoteAll(names))}. Unpack it, and name one table.");
    }

    private static ZipArchiveEntry Verified(ZipArchiveEntry entry)
    {
        using var bytes = entry.Open();
        var checksum = new Crc32();
        checksum.Append(bytes);
        return checksum.GetCurrentHashAsUInt32() == entry.Crc32 ? entry : throw new InvalidDataException("A checksum is wrong.");
    }
}
