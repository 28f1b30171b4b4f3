using SweepCluster.Cli.Commands;

namespace SweepCluster.Cli.Running;

/// <summary>An output folder that this process alone is using. The system lets go of it however the process ends.</summary>
internal sealed class ResultsFolder : IDisposable
{
    public const string Suffix = ".results";

    // The file stays: deleting it would let one process lock the old file while another locks a new one.
    private const string LockName = ".sweep-lock";

    private readonly FileStream lockFile;

    private ResultsFolder(string path, FileStream lockFile)
    {
        Path = path;
        this.lockFile = lockFile;
    }

    /// <summary>The folder's path, as the user gave it.</summary>
    public string Path { get; }

    /// <summary>The file that holds the progress of every sweep that was ever run into a folder, each under its own id.</summary>
    public static string DatabaseIn(string folder) => System.IO.Path.Combine(folder, "progress.db");

    /// <summary><c>NAME.results</c> in the working directory, for the spec <c>NAME.toml</c>.</summary>
    public static string DefaultFor(string spec) => System.IO.Path.GetFileNameWithoutExtension(spec) + Suffix;

    /// <summary>Makes the folder if need be.</summary>
    /// <exception cref="CommandException">It cannot be written, or another process is using it.</exception>
    public static ResultsFolder Open(string path)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            throw CommandException.BadInput("--out is empty. Give it a folder, or leave it out.");
        }

        if (System.IO.File.Exists(path))
        {
            throw CommandException.BadInput($"{path} is a file. Give --out a folder.");
        }

        try
        {
            Directory.CreateDirectory(path);
            var lockPath = System.IO.Path.Combine(path, LockName);
            return new(path, new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None));
        }
        catch (IOException error) when (IsLocked(error))
        {
            throw CommandException.Failed($"Another sweep is using {path}. Wait for it to end, or choose another folder with --out.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw CannotWrite(path, error, "");
        }
    }

    public string File(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>Explains a failure to write the results of a finished sweep.</summary>
    public CommandException CannotWrite(Exception error) => CannotWrite(Path, error, " The finished sweep is stored.");

    public void Dispose() => lockFile.Dispose();

    private static CommandException CannotWrite(string path, Exception error, string note) => CommandException.Failed(error switch
    {
        IOException io when IsFull(io) => $"The disk that holds {path} is full.{note} Free some space and run the command again.",
        IOException io when IsLocked(io) =>
            $"A file in {path} is open in another program, such as a spreadsheet.{note} Close it and run the command again.",
        UnauthorizedAccessException when OperatingSystem.IsWindows() =>
            $"Windows refuses to write to {path}.{note} Close any program that has one of its files open, change its permissions, " +
            "or choose another folder with --out.",
        UnauthorizedAccessException =>
            $"You have no permission to write to {path}.{note} Change its permissions, or choose another folder with --out.",
        _ => $"Cannot write to {path}: {error.Message.TrimEnd('.')}.{note} Put that right, or choose another folder with --out.",
    });

    /// <summary>EWOULDBLOCK on Linux and on macOS, or a sharing violation on Windows.</summary>
    private static bool IsLocked(IOException error)
    {
        if (OperatingSystem.IsWindows())
        {
            return error.HResult == unchecked((int)0x80070020);
        }

        return error.HResult == (OperatingSystem.IsLinux() ? 11 : 35);
    }

    /// <summary>ENOSPC, or its counterpart on Windows.</summary>
    private static bool IsFull(IOException error) => error.HResult == (OperatingSystem.IsWindows() ? unchecked((int)0x80070070) : 28);
}
