using System.Security.Cryptography;
using System.Text;

namespace SweepCluster.Reports.Files;

/// <summary>
/// The list of files that were written to a folder, in the format of <c>sha256sum</c>. A file is ours to replace or delete
/// only while it has the bytes that this list gives it.
/// </summary>
internal static class Manifest
{
    public const string FileName = ".sweep-files";

    private const int HashLength = 64;

    public static List<Entry> Read(string folder)
    {
        var path = Path.Combine(folder, FileName);
        return File.Exists(path)
            ? [.. File.ReadLines(path)
                .Where(line => line.Length > HashLength + 2)
                .Select(line => new Entry(line[(HashLength + 2)..], line[..HashLength]))
                .Where(entry => CouldBeOurs(entry.Name))]
            : [];
    }

    public static void Write(string folder, IEnumerable<Entry> entries) => AtomicFile.Write(
        Path.Combine(folder, FileName),
        Encoding.UTF8.GetBytes(string.Concat(entries.Select(entry => $"{entry.Hash}  {entry.Name}\n"))));

    public static string Hash(string path)
    {
        using var stream = File.OpenRead(path);
        return Convert.ToHexStringLower(SHA256.HashData(stream));
    }

    /// <summary>A damaged list must not lead outside the folder, or to the progress database.</summary>
    private static bool CouldBeOurs(string name) =>
        name.Split('/') is [_] or ["figures" or "hub", _]
        && Path.GetExtension(name) is ".json" or ".csv" or ".html" or ".svg"
        && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.' or '/');

    internal sealed record Entry(string Name, string Hash);
}
