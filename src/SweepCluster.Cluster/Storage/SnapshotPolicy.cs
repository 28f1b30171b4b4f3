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

    private long _journalBytes;
    private long _snapshotBytes;

    public bool IsDue => _journalBytes >= Math.Max(LeastBytes, _snapshotBytes);

    public void AddRow(int bytes) => _journalBytes += bytes + RowBytes;

    public void AddSnapshot(int bytes)
    {
        _journalBytes = 0;
        _snapshotBytes = bytes;
    }
}
