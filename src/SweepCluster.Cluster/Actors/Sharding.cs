using Akka.Actor;
using Akka.Cluster.Sharding;

namespace SweepCluster.Cluster.Actors;

/// <summary>Spreads the coordinators over the coordinator nodes, and starts them again elsewhere when a node is lost.</summary>
internal sealed class Sharding : IMessageExtractor
{
    public static Task<IActorRef> StartAsync(NodeContext node) => ClusterSharding.Get(node.System).StartAsync(
        "sweeps",
        id => id == CatalogActor.Id ? Props.Create<CatalogActor>(node) : Props.Create<CoordinatorActor>(id, node),
        ClusterShardingSettings.Create(node.System),
        new Sharding(),
        ClusterSharding.Get(node.System).DefaultShardAllocationStrategy(ClusterShardingSettings.Create(node.System)),
        StopWhenStored.Instance);

    // Every message comes in a ShardingEnvelope, which Akka opens itself.
    public string? EntityId(object message) => null;

    public object EntityMessage(object message) => message;

    public string? ShardId(object message) => null;

    /// <summary>An id is a hash, so its first digit spreads sweeps evenly. Shards are stored, so this must never change.</summary>
    public string ShardId(string entityId, object? messageHint = null) => entityId[..1];
}
