using Akka.Actor;
using Akka.Cluster;
using SweepCluster.Cluster.Settings;
using SweepCluster.Cluster.Storage;

namespace SweepCluster.Cluster.Membership;

/// <summary>Akka's membership, in the terms of the state machines here. It belongs to one life of a node.</summary>
internal sealed class ClusterView(Akka.Cluster.Cluster cluster)
{
    public NodeId Self { get; } = IdOf(cluster.SelfUniqueAddress);

    /// <summary>It stays true for a node that has since been removed.</summary>
    public bool HasJoined => Own is not null || cluster.IsTerminated;

    public bool IsExiting => !cluster.IsTerminated && Own?.Status == MemberStatus.Exiting;

    private Member? Own => cluster.State.Members.FirstOrDefault(member => member.UniqueAddress == cluster.SelfUniqueAddress);

    /// <summary>The members in the order of their addresses, or null if this node is not one of them.</summary>
    public List<MemberView>? Members()
    {
        var state = cluster.State;
        var members = state.Members
            .Where(member => member.Status is not (MemberStatus.Down or MemberStatus.Exiting or MemberStatus.Removed))
            .OrderBy(member => member.Address, Member.AddressOrdering)
            .Select(member => View(member, state.Unreachable.Contains(member)))
            .ToList();
        return !cluster.IsTerminated && members.Exists(member => member.Id == Self) ? members : null;
    }

    public Address AddressOf(string text) => Addresses.Beside(cluster.SelfAddress, text);

    public void Down(NodeId member) => cluster.Down(AddressOf(member.Address));

    private static NodeId IdOf(UniqueAddress node) => new(Addresses.Show(node.Address), node.Uid);

    private MemberView View(Member member, bool isUnreachable)
    {
        var isCoordinator = member.HasRole(AkkaSettings.CoordinatorRole);
        return new(
            IdOf(member.UniqueAddress),
            isCoordinator,
            IsUp: member.Status is MemberStatus.Up or MemberStatus.Leaving,
            IsSilent: isCoordinator ? !cluster.FailureDetector.IsAvailable(member.Address) : isUnreachable);
    }
}
