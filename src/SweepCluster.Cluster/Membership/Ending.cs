namespace SweepCluster.Cluster.Membership;

/// <summary>Why a node's life in its cluster ends, and what follows. The reason is for the log, and says only what the node knows.</summary>
internal sealed record Ending(Sequel Sequel, string Reason);

internal enum Sequel
{
    /// <summary>It is out of the cluster, or must get out at once. It joins again with the roles that it had.</summary>
    Rejoin,

    /// <summary>It leaves, and joins again without the coordinator's role.</summary>
    StandBy,

    /// <summary>It was standing by. It leaves, and joins again with all its roles.</summary>
    Coordinate,

    /// <summary>It leaves for good, since joining again would not help.</summary>
    Stop,
}
