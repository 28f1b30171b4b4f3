using Akka.Configuration;
using Akka.Persistence.Sql.Journal;

namespace SweepCluster.Cluster.Storage;

/// <summary>Akka's SQL journal, without the queries that the <see cref="Inventory"/> can answer. <c>node.conf</c> names it.</summary>
internal sealed class Journal(Config config) : SqlWriteJournal(config)
{
    private readonly Inventory inventory = Context.System.Settings.Setup.Get<Inventory>().Value;

    public override Task<long> ReadHighestSequenceNrAsync(string persistenceId, long fromSequenceNr, CancellationToken cancellationToken) =>
        inventory.RecoversFromNothing(persistenceId)
            ? Task.FromResult(0L)
            : base.ReadHighestSequenceNrAsync(persistenceId, fromSequenceNr, cancellationToken);
}
