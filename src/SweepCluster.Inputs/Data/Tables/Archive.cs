using System.Collections.ObjectModel;
using System.IO.Compression;
using System.IO.Hashing;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>A zip file within the limits. An entry never unpacks to more than the size that it declares.</summary>
internal sealed class Archive
{
    private readonly string path;
    private readonly ReadOnlyCollection<ZipArchiveEntry> entries;

    public Archive(string path, Stream file)
    {
        this.path = path;
        entries = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true).Entries;
        if (entries.Count > DataLimits.ArchiveEntries)
        {
            throw new InputException(path, $"The file holds more than the limit of {DataLimits.ArchiveEntries:N0} parts.");
        }

        if (entries.Sum(entry => (double)(ulong)entry.Length) > DataLimits.FileBytes)
        {
            throw TableFile.TooLarge(path, "Unpacked, the file", DataLimits.FileBytes);
        }
    }

    /// <summary>An entry whose checksum is right, if there is one of that name.</summary>
    public ZipArchiveEntry? Find(string name, long limit = DataLimits.FileBytes)
    {
        var entry = entries.FirstOrDefault(entry => entry.FullName.Replace('\\', '/').Equals(name, StringComparison.OrdinalIgnoreCase));
        if (entry is null)
        {
            return null;
        }

        return entry.Length <= limit ? Verified(entry) : throw TableFile.TooLarge(path, $"Unpacked, its part {Quote(name)}", limit);
    }

    public ZipArchiveEntry OnlyFile()
    {
        var files = entries.Where(entry => entry.Length > 0 && !entry.Name.StartsWith('.')).ToList();
        var names = files.ConvertAll(entry => entry.FullName);
        return files is [var only] ? Verified(only) : throw new InputException(
            path,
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
