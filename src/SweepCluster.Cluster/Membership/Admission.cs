using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Membership;

/// <summary>
/// Decides which cluster a new node joins, and when it founds one. Like a sweep's coordinator, it reads no clock and does no I/O.
/// </summary>
/// <remarks>
/// Of a coordinator and another member that cannot reach each other, one is removed. So a node stays outside until it has had an answer
/// from every coordinator, and a coordinator waits a while for every worker too. That is how a cluster outlives names that still
/// resolve to the old addresses of restarted nodes, and why a removed node does not come and go while its link is broken.
/// </remarks>
/// <param name="seeds">The nodes of <c>--join</c>, as <c>host:port</c>.</param>
/// <param name="lastSeen">The coordinators of the node's last life, which are worth asking too.</param>
internal sealed class Admission(NodeId self, IReadOnlyList<string> seeds, bool isCoordinator, IReadOnlyList<string> lastSeen)
{
    /// <summary>How long an answer proves that a node can be reached.</summary>
    public const double AnswerSeconds = 4;

    /// <summary>How long a node asks for members before it concludes that there are none.</summary>
    private const double SearchSeconds = 3;

    /// <summary>How long a member's answer holds off founding. A cluster that lists a node's last life refuses it at first.</summary>
    private const double RefusalSeconds = 10;

    /// <summary>
    /// How long a coordinator holds back for a worker, or for a coordinator that is also about to join. That is longer than Kubernetes
    /// caches a name, and finite so that one node that cannot be reached does not keep a coordinator out.
    /// </summary>
    private const double NameLagSeconds = 45;

    /// <summary>How long a node waits for its welcome. A cluster that let it in unheard, and then removed it, shuns this life.</summary>
    private const double WelcomeSeconds = 30;

    private const string Advice =
        "Each must be named exactly as its own --host and --port name it, and either all nodes use TLS or none.";

    private readonly Dictionary<string, (NodeFacts Facts, double Time)> answers = [];
    private List<string> placesToLook = [.. lastSeen];
    private List<string> liveMembers = [];
    private List<string> waiting = [];
    private double? firstVisit;
    private double? firstRequest;
    private double quietFrom;

    private bool IsFirstSeed => seeds.Count == 0 || seeds[0] == self.Address;

    private int Majority => (seeds.Count / 2) + 1;

    private IEnumerable<string> Candidates => seeds.Union(placesToLook).Where(address => address != self.Address);

    /// <summary>The nodes to ask for their <see cref="NodeFacts"/> now.</summary>
    public List<string> WhomToAsk(double now)
    {
        // The many members that are only asked for proof of a connection need not be asked in every round.
        var needed = FirstMember(now) is { } member ? Needed(member, now) : waiting;
        return [.. Candidates.Union(needed.Where(address => !HasAnswered(address, now, AnswerSeconds / 2)))];
    }

    /// <summary>A node that was frozen may find answers waiting that say how the cluster was long ago. They prove nothing.</summary>
    public void Heard(string address, NodeFacts facts, double asked, double now)
    {
        if (now - asked < AnswerSeconds)
        {
            answers[address] = (facts, now);
        }

        if (facts.IsUp)
        {
            quietFrom = Math.Max(quietFrom, now + RefusalSeconds);
        }
    }

    /// <summary>Members could not sign during an outage either, so they are given time to do so before anyone takes their place.</summary>
    public void DatabaseFailed(double now) => quietFrom = Math.Max(quietFrom, now + Roster.AbsenceSeconds);

    /// <summary>Shows this coordinator node to the others. Returns true if it is to found a cluster, once the roster is stored.</summary>
    public bool Visit(Roster roster, double now)
    {
        roster.Attend(self);
        firstVisit ??= now;
        placesToLook = roster.PlacesToLook(self);
        liveMembers = roster.LiveMembersBeside(self);
        waiting = roster.WaitingBeside(self);

        // It has signed already if an earlier claim was stored and the database's answer was lost.
        if (roster.HasSigned(self))
        {
            roster.Sign(self);
            return true;
        }

        // With nobody else on the roster there is no cluster to look for, and no reason to wait.
        var isAlone = IsFirstSeed && placesToLook.Count == 0 && FirstMember(now) is null;
        var hasSearched = now >= quietFrom && now - firstVisit >= SearchSeconds;
        var isOfMajority = seeds.Contains(self.Address) && SeedsPresent() >= Majority;
        return (isAlone || (hasSearched && (IsFirstSeed || isOfMajority))) && roster.TryClaim(self);
    }

    /// <summary>The member through which to join now, if any.</summary>
    public string? MemberToJoin(double now)
    {
        var hasSeenRoster = !isCoordinator || firstVisit is not null;
        if (!hasSeenRoster || FirstMember(now) is not { } member || Silent(member, now).Count > 0)
        {
            return null;
        }

        firstRequest ??= now;
        return member;
    }

    /// <summary>Null while the node is to go on trying in this life.</summary>
    public Ending? GiveUp(double now) => now - firstRequest > WelcomeSeconds
        ? new(Sequel.Rejoin, $"It asked to be let in, and has had no welcome for {WelcomeSeconds} s.")
        : null;

    public string WhyWaiting(double now)
    {
        if (FirstMember(now) is { } member)
        {
            return Silent(member, now) is { Count: > 0 } silent
                ? $"The member at {member} answers, but {List(silent)} cannot be reached from here. A name may still resolve to an old " +
                    "address, or a firewall may be in the way. Every node must reach every coordinator's --port, and the reverse."
                : $"The member at {member} answers, but has not let it in yet.";
        }

        if (liveMembers.Count > 0)
        {
            return $"The database shows a cluster at {List(liveMembers)}, but no member answers there. {Advice}";
        }

        if (isCoordinator && seeds.Contains(self.Address) && !IsFirstSeed)
        {
            return $"No cluster is running on its database. One is founded when {seeds[0]}, or {Majority} of the {seeds.Count} nodes " +
                $"of --join, are up on that database. This node sees {SeedsPresent()} there, counting itself.";
        }

        return $"No member answers at {List(Candidates)}. Start a coordinator node there. If one is running: {Advice}";
    }

    private static string List(IEnumerable<string> addresses) => string.Join(", ", addresses.Take(8));

    private int SeedsPresent() => seeds.Count(seed => seed == self.Address || waiting.Contains(seed));

    private bool HasAnswered(string address, double now, double within = AnswerSeconds) =>
        answers.TryGetValue(address, out var answer) && now - answer.Time < within;

    /// <summary>While the database has a live cluster, a member of any other is of no use.</summary>
    private string? FirstMember(double now) => (liveMembers.Count > 0 ? liveMembers : Candidates)
        .FirstOrDefault(address => HasAnswered(address, now) && answers[address].Facts.IsUp);

    private List<string> Silent(string member, double now) => [.. Needed(member, now).Where(address => !HasAnswered(address, now))];

    /// <summary>The nodes that must have answered before this one joins the member's cluster.</summary>
    private IEnumerable<string> Needed(string member, double now)
    {
        var facts = answers[member].Facts;
        var needed = facts.Coordinators.Union(liveMembers);
        if (isCoordinator && now - firstVisit < NameLagSeconds)
        {
            needed = needed.Union(facts.Workers).Union(waiting);
        }

        return needed.Where(address => address != self.Address);
    }
}
