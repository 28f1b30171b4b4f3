namespace SweepCluster.Web.Uploads;

/// <summary>
/// A private temporary folder. Its process holds a lock on a file in it, and the system frees that however the process ends. So the
/// folders of killed nodes can be told from those of living ones that share the machine.
/// </summary>
internal sealed class UploadFolder : IDisposable
{
    private const string Prefix = "sweep-upload-";
    private const string LockName = "lock";

    /// <summary>No upload lasts so long. This decides where there is no lock to go by, as in a folder of release 0.3.0.</summary>
    private static readonly TimeSpan LongestLife = TimeSpan.FromDays(1);

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory(Prefix);
    private readonly FileStream held;

    public UploadFolder()
    {
        // The file is empty until it is locked, so nobody else tries for the lock in between.
        held = new(Path.Combine(folder.FullName, LockName), FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        held.WriteByte(1);
    }

    /// <summary>Deletes the folders whose processes have ended.</summary>
    public static void ClearAbandoned()
    {
        var temporary = new DirectoryInfo(Path.GetTempPath());
        var noLinks = new EnumerationOptions { AttributesToSkip = FileAttributes.ReparsePoint };
        foreach (var folder in temporary.Exists ? temporary.GetDirectories($"{Prefix}*", noLinks) : [])
        {
            try
            {
                if (IsAbandoned(folder))
                {
                    folder.Delete(recursive: true);
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // It is another user's, or another node has just cleared it.
            }
        }
    }

    /// <summary>Makes a folder inside, and returns its path.</summary>
    public string Add(int number) => folder.CreateSubdirectory($"{number}").FullName;

    public void Dispose()
    {
        // The lock goes last, since another node may clear the folder as soon as it is free.
        Array.ForEach(folder.GetDirectories(), inner => inner.Delete(recursive: true));
        held.Dispose();
        try
        {
            folder.Delete(recursive: true);
        }
        catch (IOException)
        {
            // Another node is clearing it.
        }
    }

    private static bool IsAbandoned(DirectoryInfo folder)
    {
        var lockFile = new FileInfo(Path.Combine(folder.FullName, LockName));
        var isOld = DateTime.UtcNow - folder.LastWriteTimeUtc > LongestLife;
        if (!lockFile.Exists || lockFile.Length == 0)
        {
            return isOld;
        }

        // Where a lock can be had twice the file system has none, and a free one proves nothing.
        using var first = TryLock(lockFile);
        using var second = TryLock(lockFile);
        return first is not null && (second is null || isOld);
    }

    private static FileStream? TryLock(FileInfo file)
    {
        try
        {
            return file.Open(FileMode.Open, FileAccess.Write, FileShare.None);
        }
        catch (IOException)
        {
            return null;
        }
    }
}
