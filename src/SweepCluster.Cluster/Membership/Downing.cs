using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Membership;

/// <summary>The members that a coordinator node is to remove from the cluster, or else the reason why it must go itself.</summary>
internal sealed record Verdict(IReadOnlyList<NodeId> Remove, Ending? Ending = null);

/// <summary>The split-brain resolver of a coordinator node. It reads no clock and does no I/O.</summary>
/// <remarks>
/// Akka's own resolver removes both ends of a broken link, whatever their roles. Here only coordinators judge, and only by each other:
/// a silent worker goes, the side with most coordinators stays, and of two that the others can reach, the later in rank goes.
/// </remarks>
internal sealed class Downing(NodeId self)
{
    /// <summary>How long a member must have been silent. By then all who are going to miss it have done so.</summary>
    public const double StableSeconds = 3;

    /// <summary>How long an answer vouches for a coordinator. Its heartbeats would go on doing so for longer after a cut.</summary>
    private const double FreshSeconds = 2;

    private static readonly Verdict Wait = new([]);

    private readonly Dictionary<NodeId, (NodeFacts Facts, double Asked)> answers = [];
    private Dictionary<NodeId, double> silentSince = [];
    private List<NodeId> lost = [];

    /// <summary>What to say when the cluster turns out to have removed this node.</summary>
    public Ending Removed => Ending.Removed(lost);

    public void Heard(NodeId coordinator, NodeFacts facts, double asked) => answers[coordinator] = (facts, asked);

    /// <param name="members">All of them, with this node, in the order of rank that every node agrees on.</param>
    public Verdict Judge(IReadOnlyList<MemberView> members, double now)
    {
        var coordinators = members.Where(member => member.IsCoordinator).ToList();
        silentSince = members.Where(member => member.IsSilent)
            .ToDictionary(member => member.Id, member => silentSince.GetValueOrDefault(member.Id, now));
        lost = [.. coordinators.Where(member => member.IsSilent).Select(member => member.Id)];
        foreach (var (stale, _) in answers.Where(entry => now - entry.Value.Asked > FreshSeconds))
        {
            answers.Remove(stale);
        }

        List<NodeId> longSilent = [.. silentSince.Where(entry => now - entry.Value >= StableSeconds).Select(entry => entry.Key)];
        if (lost.Count == 0)
        {
            return new(longSilent);
        }

        if (!lost.TrueForAll(longSilent.Contains))
        {
            return Wait;
        }

        if (!IsMajority(coordinators, member => !member.IsSilent))
        {
            return new([], Ending.OutOfTouch(lost, $"That leaves it without a majority of the {coordinators.Count}."));
        }

        if (!IsMajority(coordinators, member => member.Id == self || (!member.IsSilent && answers.ContainsKey(member.Id))))
        {
            return Wait;
        }

        var senior = coordinators.TakeWhile(member => member.Id != self).FirstOrDefault(IsHeardOnlyByOthers);
        return senior is null
            ? new(longSilent)
            : new([], Ending.OutOfTouch([senior.Id], "Others reach both, so one of the two must go until the link is back."));
    }

    /// <summary>One that is joining counts only against a side, since the other side may know it to be up. A tie goes by rank.</summary>
    private static bool IsMajority(List<MemberView> coordinators, Func<MemberView, bool> isOnSide)
    {
        var votes = coordinators.Count(member => isOnSide(member) && member.IsUp);
        var against = coordinators.Count(member => !isOnSide(member));
        return votes > against || (votes == against && isOnSide(coordinators.First(member => member.IsUp)));
    }

    private bool IsHeardOnlyByOthers(MemberView member) =>
        member.IsSilent && answers.Any(answer => answer.Key != member.Id && answer.Value.Facts.Hears.Contains(member.Id.Address));
}
