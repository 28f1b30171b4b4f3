using SweepCluster.Cluster.Storage;

namespace SweepCluster.Cluster.Membership;

/// <summary>Why a node's life in its cluster ends, and what follows. The reason is for the log, and says only what it knows.</summary>
internal sealed record Ending(Sequel Sequel, string Reason)
{
    /// <param name="lost">The coordinators that the node no longer heard from, if any.</param>
    public static Ending Removed(IReadOnlyList<NodeId> lost) =>
        new(Sequel.Rejoin, lost.Count > 0 ? $"The cluster has removed it. {LostTouchWith(lost)}" : "The cluster has removed it.");

    /// <summary>The node takes itself out of the cluster.</summary>
    public static Ending OutOfTouch(IReadOnlyList<NodeId> lost, string consequence) =>
        new(Sequel.Rejoin, $"{LostTouchWith(lost)} {consequence}");

    private static string LostTouchWith(IReadOnlyList<NodeId> lost) =>
        $"It lost touch with the coordinator{(lost.Count > 1 ? "s" : "")} at {string.Join(", ", lost.Select(each => each.Address))}.";
}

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
