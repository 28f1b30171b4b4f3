using System.Collections.Concurrent;

namespace SweepCluster.Reports.Files;

/// <summary>
/// Replaces one result's files by another's. All are drafted first, so a full disk leaves the earlier result whole, and the
/// earlier files all go before the first new one comes, so the two never mix.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    /// <summary>Where a file goes that is in the way and is not as we wrote it.</summary>
    public const string Kept = "kept";

    private const string Drafts = ".sweep-drafts";
    private const string Lock = ".sweep-writing";

    private readonly string root;
    private readonly string drafts;
    private readonly FileStream writing;
    private readonly ConcurrentDictionary<string, string> hashes = new(StringComparer.Ordinal);

    public OutputFolder(string folder)
    {
        root = Directory.CreateDirectory(folder).FullName;
        drafts = Path.Combine(root, Drafts);
        writing = new(Path.Combine(root, Lock), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
    }

    /// <summary>Drafts a file. Thread-safe.</summary>
    public void Add(OutputFile file)
    {
        var path = Path.Combine(drafts, file.Name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.Delete(path);
        using (var stream = new FileStream(path, FileMode.CreateNew, FileAccess.Write))
        {
            file.Write(stream);
        }

        hashes[file.Name] = Manifest.Hash(path);
    }

    /// <summary>Puts the drafts in place. <paramref name="last"/> is removed first and written last, so it marks a whole result.</summary>
    public WrittenFiles Commit(string last)
    {
        var earlier = Manifest.Read(root);
        var ours = earlier.ToHashSet();
        var entries = hashes.Keys.Order(StringComparer.Ordinal).Select(name => new Manifest.Entry(name, hashes[name])).ToList();
        ours.UnionWith(entries);

        var kept = new List<string>();
        var names = earlier.Concat(entries).Select(entry => entry.Name).Prepend(last).Distinct();
        foreach (var name in names.Where(name => File.Exists(Path.Combine(root, name))))
        {
            var hash = Manifest.Hash(Path.Combine(root, name));
            if (!ours.Contains(new(name, hash)))
            {
                kept.Add(Keep(name));
            }
            else if (hash != hashes.GetValueOrDefault(name))
            {
                File.Delete(Path.Combine(root, name));
            }
        }

        Manifest.Write(root, entries);
        foreach (var name in entries.Select(entry => entry.Name).Where(name => name != last).Append(last))
        {
            var path = Path.Combine(root, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.Move(Path.Combine(drafts, name), path, overwrite: true);
        }

        return new([.. entries.Select(entry => entry.Name)], kept);
    }

    public void Dispose()
    {
        using (writing)
        {
            if (Directory.Exists(drafts))
            {
                Directory.Delete(drafts, recursive: true);
            }
        }
    }

    private string Keep(string name)
    {
        var target = $"{Kept}/{name}";
        for (var copy = 2; Path.Exists(Path.Combine(root, target)); copy++)
        {
            target = $"{Kept}/{Path.ChangeExtension(name, null)}-{copy}{Path.GetExtension(name)}";
        }

        Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(root, target))!);
        File.Move(Path.Combine(root, name), Path.Combine(root, target));
        return target;
    }
}
