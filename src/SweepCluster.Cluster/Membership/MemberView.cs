using SweepCluster.Cluster.Storage;

namespace SweepCluster.Cluster.Membership;

/// <summary>A member of the cluster, as one node sees it. One that is down or exiting is no member.</summary>
/// <param name="IsUp">It has finished joining. It may be leaving.</param>
/// <param name="IsSilent">It has missed heartbeats: those of this node if it is a coordinator, and otherwise those of any node.</param>
internal sealed record MemberView(NodeId Id, bool IsCoordinator, bool IsUp, bool IsSilent);
