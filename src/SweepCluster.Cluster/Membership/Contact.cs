using SweepCluster.Cluster.Storage;

namespace SweepCluster.Cluster.Membership;

/// <summary>
/// Decides when a worker has lost its cluster. A worker judges no other node, and one that is removed may never be told. It counts rounds
/// of questions and not seconds, so that a node that was frozen asks again before it concludes anything.
/// </summary>
internal sealed class Contact
{
    /// <summary>How often the coordinators should be asked, and <see cref="Judge"/> be called.</summary>
    public const double RoundSeconds = 1;

    /// <summary>By then the coordinators have removed the worker, if any are left.</summary>
    private const int MostRoundsUnanswered = 8;

    /// <summary>More than a busy moment costs.</summary>
    private const int RoundsWorthMentioning = 3;

    /// <summary>The last coordinator needs the workers for a moment more, to finish leaving.</summary>
    private const int MostRoundsAlone = 2;

    private Dictionary<NodeId, int> unanswered = [];
    private int roundsAlone;

    /// <summary>What to say when the cluster turns out to have removed this node.</summary>
    public Ending Removed => Ending.Removed(Lost);

    private List<NodeId> Lost => [.. unanswered.Where(entry => entry.Value >= RoundsWorthMentioning).Select(entry => entry.Key)];

    public void Heard(NodeId coordinator) => unanswered[coordinator] = 0;

    /// <summary>Null while the worker may stay.</summary>
    public Ending? Judge(IReadOnlyList<MemberView> members)
    {
        unanswered = members.Where(member => member.IsCoordinator)
            .ToDictionary(member => member.Id, member => unanswered.GetValueOrDefault(member.Id) + 1);
        roundsAlone = unanswered.Count == 0 ? roundsAlone + 1 : 0;
        if (unanswered.Count == 0)
        {
            return roundsAlone > MostRoundsAlone ? new(Sequel.Rejoin, "Its cluster has no coordinator left.") : null;
        }

        return unanswered.Values.Min() > MostRoundsUnanswered ? Ending.OutOfTouch(Lost, "It knows of no other.") : null;
    }
}
