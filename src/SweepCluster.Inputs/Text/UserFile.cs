namespace SweepCluster.Inputs.Text;

/// <summary>Opens a file that a user named, and turns whatever the system objects to into an <see cref="InputException"/>.</summary>
internal static class UserFile
{
    public static T Read<T>(string path, Func<FileStream, T> read) => Guard(path, () =>
    {
        using var stream = Open(path);
        return read(stream);
    });

    /// <summary>Runs what opens or reads the file.</summary>
    public static T Guard<T>(string path, Func<T> use)
    {
        try
        {
            return use();
        }
        catch (IOException error)
        {
            throw new InputException(path, $"The file cannot be read: {error.Message}");
        }
    }

    /// <summary>Call it within <see cref="Guard"/>.</summary>
    public static FileStream Open(string path)
    {
        if (Directory.Exists(path))
        {
            throw new InputException(path, "This is a folder. Name a file in it.");
        }

        try
        {
            // A spreadsheet program keeps the file open for writing while it shows it.
            return new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException(path, "There is no such file. Check the path.");
        }
        catch (UnauthorizedAccessException)
        {
            throw new InputException(path, "You have no permission to read this file.");
        }
    }
}
