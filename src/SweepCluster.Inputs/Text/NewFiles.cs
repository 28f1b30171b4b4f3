namespace SweepCluster.Inputs.Text;

/// <summary>Writes files into a user's folder, and never over one of theirs.</summary>
internal static class NewFiles
{
    /// <summary>Writes those of the files that the folder lacks, and returns their paths.</summary>
    /// <param name="owner">What the files belong to, such as "the example".</param>
    /// <exception cref="InputException">Something else is in a file's place. Nothing has been written.</exception>
    public static IReadOnlyList<string> Write(string folder, IEnumerable<(string Name, byte[] Bytes)> files, string owner)
    {
        var missing = files
            .Select(file => (Path: Path.Combine([folder, .. file.Name.Split('/')]), file.Bytes))
            .Where(file => IsMissing(file.Path, file.Bytes, owner))
            .ToList();
        missing.ForEach(file => Create(file.Path, file.Bytes));
        return [.. missing.Select(file => file.Path)];
    }

    private static bool IsMissing(string path, byte[] bytes, string owner)
    {
        const string Advice = "Nothing was written. Move it, or choose another folder with --out.";
        for (var folder = Path.GetDirectoryName(path); !string.IsNullOrEmpty(folder); folder = Path.GetDirectoryName(folder))
        {
            if (File.Exists(folder))
            {
                throw new InputException(folder, $"This is a file, and {owner} needs a folder here. {Advice}");
            }
        }

        var file = new FileInfo(path);
        if (file.Exists && file.Length == bytes.Length && File.ReadAllBytes(path).AsSpan().SequenceEqual(bytes))
        {
            return false;
        }

        return Path.Exists(path) ? throw new InputException(path, $"This is already there and differs from {owner}'s. {Advice}") : true;
    }

    private static void Create(string path, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        var handle = File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write);
        try
        {
            using (handle)
            {
                RandomAccess.Write(handle, bytes, 0);
            }
        }
        catch (IOException)
        {
            // Half a file, left by a full disk, would look like the user's own at the next attempt.
            File.Delete(path);
            throw;
        }
    }
}
