using Akka.Actor;
using Akka.Cluster;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Monitoring;
using SweepCluster.Cluster.Settings;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Actors;

/// <summary>Answers questions about its node, and follows who else is in the cluster.</summary>
internal sealed class NodeActor(NodeContext node) : UntypedActor
{
    public const string Name = "node";

    /// <summary>The answer must fit one frame, and a host name may take 253 bytes.</summary>
    private const int MostWorkersListed = 400;

    private readonly HashSet<UniqueAddress> up = [];
    private readonly HashSet<UniqueAddress> unreachable = [];

    /// <summary>Asks any node, in this cluster or not. Null means that it did not answer in time.</summary>
    public static async Task<NodeFacts?> AskAsync(
        ActorSystem system, Address address, GetNode question, TimeSpan patience, CancellationToken cancellation)
    {
        try
        {
            return await system.ActorSelection(new RootActorPath(address) / "user" / Name)
                .Ask<NodeFacts>(question, patience, cancellation);
        }
        catch (AskTimeoutException)
        {
            return null;
        }
    }

    protected override void PreStart() => node.Cluster.Subscribe(
        Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent), typeof(ClusterEvent.IReachabilityEvent));

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case GetNode get:
                Sender.Tell(get.WithMembers ? WithMembers(Facts(get)) : Facts(get));
                break;
            case ClusterEvent.MemberUp { Member: var member } when up.Add(member.UniqueAddress):
                Log(member, "is up");
                break;
            case ClusterEvent.UnreachableMember { Member: var member } when member.Status is MemberStatus.Up
                && unreachable.Add(member.UniqueAddress):
                node.Log.MemberIsUnreachable(Addresses.Show(member.Address));
                break;
            case ClusterEvent.ReachableMember { Member: var member } when unreachable.Remove(member.UniqueAddress):
                Log(member, "answers again");
                break;

            // A node that stops sees every member removed, which says nothing about them.
            case ClusterEvent.MemberRemoved { Member: var member } removed when !node.Cluster.IsTerminated:
                up.Remove(member.UniqueAddress);
                unreachable.Remove(member.UniqueAddress);
                Log(member, removed.PreviousStatus == MemberStatus.Down ? "was removed" : "has left");
                break;
        }

        node.Metrics.Members = up.Count;
        node.Metrics.Unreachable = unreachable.Count;
    }

    private void Log(Member member, string news)
    {
        var address = Addresses.Show(member.Address);
        node.Log.MemberChanged(address, news);
    }

    private NodeFacts WithMembers(NodeFacts facts)
    {
        var state = node.Cluster.State;
        var members = state.Members.Except(state.Unreachable)
            .Where(member => member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up)
            .ToLookup(member => member.HasRole(AkkaSettings.CoordinatorRole), member => Addresses.Show(member.Address));
        facts.Coordinators.Add(members[true]);
        facts.Workers.Add(members[false].Take(MostWorkersListed));
        return facts;
    }

    private NodeFacts Facts(GetNode get)
    {
        var facts = new NodeFacts
        {
            IsUp = node.Cluster.SelfMember.Status == MemberStatus.Up,
            Fingerprint = node.Sweeps.Fingerprint,
            Coordinates = { node.Coordinates.Keys.Order(StringComparer.Ordinal) },
            IsAskerUnknown = get.Asker != 0 && node.Cluster.State.Members.All(member => member.UniqueAddress.Uid != get.Asker),
            Hears = { node.Hears },
            Signatures = node.Signatures,
            DatabaseNotice = node.DatabaseNotice ?? "",
        };
        if (node.Options.Roles.HasFlag(NodeRoles.Worker))
        {
            facts.Threads = node.Options.Threads;
            facts.WidthBits = (int)node.Options.Width;
            node.Workload.Describe(facts);
        }

        return facts;
    }
}
