namespace SweepCluster.Reports;

/// <summary>Writes a file so that a reader, or a crash, finds the old content or the new and never a part.</summary>
public static class AtomicFile
{
    public static void Write(string path, ReadOnlyMemory<byte> content) => Write(path, stream => stream.Write(content.Span));

    /// <summary>If <paramref name="write"/> throws, the file is as it was.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        // The draft's name is fixed, so the next write clears away what a killed one left.
        var draft = Path.Combine(Path.GetDirectoryName(path) ?? "", $".{Path.GetFileName(path)}.draft");
        var stream = new FileStream(draft, FileMode.Create, FileAccess.Write, FileShare.None);
        try
        {
            using (stream)
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: true);
        }
        catch
        {
            File.Delete(draft);
            throw;
        }
    }
}
