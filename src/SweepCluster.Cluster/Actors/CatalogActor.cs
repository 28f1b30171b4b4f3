using SweepCluster.Cluster.Listing;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Actors;

/// <summary>The one <see cref="Catalog"/> of a cluster: an entity beside the coordinators, with an id that no sweep can have.</summary>
internal sealed class CatalogActor(NodeContext node) : JournalledActor(Id, node)
{
    public const string Id = "catalog";

    private readonly Catalog catalog = new();

    protected override void Replay(Event change) => catalog.Apply(change);

    protected override Event[] Snapshot() => catalog.Snapshot();

    protected override void Handle(object message) => Commit(catalog.Handle(message, new(Sender), Node.Now));
}
