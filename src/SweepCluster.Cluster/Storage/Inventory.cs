using System.Collections.Concurrent;
using Akka.Actor.Setup;

namespace SweepCluster.Cluster.Storage;

/// <summary>
/// What a node that has its database to itself knows to be absent from it. The queries that would find that out take longer to compile
/// than a small sweep takes to run. Any other node knows nothing. Thread-safe.
/// </summary>
internal sealed class Inventory : Setup
{
    private readonly ConcurrentDictionary<string, bool> recovered = [];
    private bool wasEmpty;

    public bool MayHaveSnapshots { get; set; } = true;

    /// <summary>Call it before any actor recovers.</summary>
    public async Task TakeAsync(Tables tables, CancellationToken cancellation)
    {
        MayHaveSnapshots = await tables.HasRowsAsync(Tables.Snapshots, cancellation);
        wasEmpty = !MayHaveSnapshots && !await tables.HasRowsAsync(Tables.Journal, cancellation);
    }

    /// <summary>Notes that an actor recovers. It stores nothing before that, so its first time in a new database finds nothing.</summary>
    public bool RecoversFromNothing(string persistenceId) => wasEmpty && recovered.TryAdd(persistenceId, true);
}
