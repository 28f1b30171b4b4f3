namespace SweepCluster.Cluster.Storage;

/// <summary>
/// Says when to replace the journal by a snapshot: once it outweighs the last one. Snapshots then cost about as much as events, and
/// neither the database nor a recovery grows with the length of a sweep.
/// </summary>
internal sealed class SnapshotPolicy
{
    /// <summary>What a row costs to read back, as if it were this many bytes longer.</summary>
    private const int RowBytes = 4_096;

    private const int LeastBytes = 2 << 20;

    private long journalBytes;
    private long snapshotBytes;

    public bool IsDue => journalBytes >= Math.Max(LeastBytes, snapshotBytes);

    public void AddRow(int bytes) => journalBytes += bytes + RowBytes;

    public void AddSnapshot(int bytes)
    {
        journalBytes = 0;
        snapshotBytes = bytes;
    }
}
