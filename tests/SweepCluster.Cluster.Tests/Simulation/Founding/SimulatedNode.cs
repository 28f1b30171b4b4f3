using SweepCluster.Cluster.Membership;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Tests.Simulation.Founding;

/// <summary>
/// One life of a node. It stands in for <see cref="Joiner"/>, <see cref="Signer"/> and <see cref="Watcher"/> around the real state
/// machines, and for Akka: a join is known to all at once, while news of a removal spreads only over links that work.
/// </summary>
internal sealed class SimulatedNode
{
    private readonly FoundingWorld world;
    private readonly Admission admission;
    private readonly Enrolment enrolment;
    private readonly Downing downing;
    private readonly Handover handover = new();
    private readonly Contact contact = new();
    private readonly Standby standby = new();
    private readonly HashSet<string> reached = [];
    private readonly HashSet<SimulatedNode> removed = [];
    private readonly Dictionary<SimulatedNode, double> heartbeats = [];

    /// <summary>How long Akka's failure detector waits.</summary>
    private readonly double acceptablePause;

    private List<string> hears = [];
    private bool isUp;

    public SimulatedNode(FoundingWorld world, NodeId id, Part part, IReadOnlyList<string> lastSeen)
    {
        this.world = world;
        Id = id;
        Part = part;
        LastSeen = lastSeen;
        admission = new(id, world.Seeds, IsCoordinator, lastSeen);
        enrolment = new(id, "the database");
        downing = new(id);
        acceptablePause = 3.5 + (0.5 * world.Random.NextDouble());
        Later(world.Random.NextDouble(), Look);
        if (part == Part.Standby)
        {
            Later(world.Random.NextDouble(), StandBy);
        }
    }

    public NodeId Id { get; }

    public Part Part { get; }

    public IReadOnlyList<string> LastSeen { get; private set; }

    public bool IsRunning { get; private set; } = true;

    public double FrozenUntil { get; set; }

    /// <summary>All who ever joined its cluster, by rank. They share the list. It is null until the node has joined.</summary>
    public List<SimulatedNode>? Cluster { get; private set; }

    public IEnumerable<SimulatedNode> Members => Cluster?.Where(member => !removed.Contains(member)) ?? [];

    public double Joined { get; private set; }

    public bool IsServing => enrolment.HasSigned;

    public double LastSigned { get; private set; }

    private bool IsCoordinator => Part == Part.Coordinator;

    public bool NeverReaches(SimulatedNode other) => !reached.Contains(other.Id.Address);

    public bool HasRemoved(SimulatedNode other) => removed.Contains(other);

    public void Kill() => IsRunning = false;

    /// <summary>Tells the members that it can reach, as a node does that leaves or downs itself.</summary>
    public void Leave()
    {
        foreach (var member in Members.Where(CanReach).ToList())
        {
            member.removed.Add(this);
        }

        IsRunning = false;
        if (Part != Part.Worker)
        {
            world.Transact(this, roster => roster.SignOff(Id));
        }
    }

    private bool CanReach(SimulatedNode other) => world.Reach(this, other.Id.Address) == other;

    private bool Ends(Ending? ending)
    {
        if (ending is not null)
        {
            Leave();
            world.Ended(this, ending);
        }

        return ending is not null;
    }

    private void Look()
    {
        if (Cluster is not null || Ends(admission.GiveUp(world.Now)))
        {
            return;
        }

        var claimed = false;
        if (IsCoordinator && !world.Transact(this, roster => claimed = admission.Visit(roster, world.Now)))
        {
            admission.DatabaseFailed(world.Now);
        }
        else if (claimed)
        {
            world.Strikes("founded by a later seed", Id.Address == world.Seeds[0] ? 0 : 1);
            Later(0.3 * world.Random.NextDouble(), () => Enter(null));
            return;
        }

        admission.WhomToAsk(world.Now).ForEach(Ask);
        if (admission.MemberToJoin(world.Now) is { } address && world.Reach(this, address) is { Cluster: not null } member)
        {
            world.CheckJoin(this, member);

            // Akka turns a node down until it has removed its last life, and a welcome may be slow.
            if (member.Members.FirstOrDefault(each => each.Id.Address == Id.Address) is { } lastLife)
            {
                member.removed.Add(lastLife);
            }
            else
            {
                Later(world.Random.NextDouble(), () => Enter(member));
            }
        }

        Later(Joiner.RoundSeconds, Look);
    }

    private void Ask(string address)
    {
        if (world.Reach(this, address) is not { } other || world.Strikes("answer lost", world.Mishap))
        {
            return;
        }

        var members = other.Members.Where(member => !other.IsSilent(member)).ToLookup(each => each.IsCoordinator, each => each.Id.Address);
        var facts = new NodeFacts { IsUp = other.isUp, Coordinators = { members[true] }, Workers = { members[false] } };
        var asked = world.Now;
        Later(world.Strikes("answer late", world.Mishap) ? 3 * world.Random.NextDouble() : 0.01, () =>
        {
            reached.Add(address);
            admission.Heard(address, facts, asked, world.Now);
        });
    }

    /// <param name="host">The member that welcomes it, or null if it founds a cluster.</param>
    private void Enter(SimulatedNode? host)
    {
        if (Cluster is not null)
        {
            return;
        }

        Cluster = host?.Cluster ?? [];
        removed.UnionWith(host?.removed ?? []);
        Joined = world.Now;
        Cluster.Insert(Cluster.Count(member => string.CompareOrdinal(member.Id.Address, Id.Address) < 0), this);
        Later(0.01, Watch);
    }

    private bool IsSilent(SimulatedNode member) =>
        IsCoordinator && member != this && world.Now - heartbeats.GetValueOrDefault(member, world.Now) > acceptablePause;

    /// <summary>Null if the node knows that it has been removed.</summary>
    private List<MemberView>? View() => removed.Contains(this)
        ? null
        : [.. Members.Select(member => new MemberView(member.Id, member.IsCoordinator, member.isUp, IsSilent(member)))];

    private void Watch()
    {
        var ending = View() is not { } members ? (IsCoordinator ? downing.Removed : contact.Removed)
            : IsCoordinator ? Judge(members)
            : contact.Judge(members);
        if (Ends(ending))
        {
            return;
        }

        var others = Members.Where(member => member != this).ToList();
        var answering = others.FindAll(CanReach);
        others.ForEach(member => heartbeats.TryAdd(member, world.Now));
        foreach (var member in answering)
        {
            if (HearFrom(member) is { } due && Ends(due))
            {
                return;
            }
        }

        // A node comes up when every member has seen it join.
        if (!isUp && answering.Count == others.Count)
        {
            isUp = true;
            Later(0.01, Sign);
        }

        if (others.Exists(member => member.IsCoordinator))
        {
            LastSeen = [.. others.Where(member => member.IsCoordinator).Select(member => member.Id.Address)];
        }

        Later(IsCoordinator ? Watcher.RoundSeconds : Contact.RoundSeconds, Watch);
    }

    private Ending? Judge(List<MemberView> members)
    {
        hears = [.. members.Where(member => member.IsCoordinator && !member.IsSilent).Select(member => member.Id.Address)];
        var verdict = downing.Judge(members, world.Now);
        foreach (var id in verdict.Remove)
        {
            removed.Add(Cluster!.Find(member => member.Id == id)!);
        }

        return verdict.Ending;
    }

    /// <summary>A heartbeat, gossip and a coordinator's facts. A member that has removed this node may never tell it so.</summary>
    private Ending? HearFrom(SimulatedNode member)
    {
        if (member.HasRemoved(this))
        {
            removed.UnionWith(world.Random.Next(8) == 0 ? [this] : []);
            return null;
        }

        heartbeats[member] = world.Now;
        if (member.removed.Count > 0 && world.Random.Next(2) == 0)
        {
            removed.UnionWith(member.removed);
        }

        if (!member.IsCoordinator || world.Strikes("answer lost", world.Mishap))
        {
            return null;
        }

        contact.Heard(member.Id);
        if (!IsCoordinator)
        {
            return null;
        }

        downing.Heard(member.Id, new() { Hears = { member.hears } }, world.Now);
        return handover.Compare(enrolment.Visits, member.Id, member.enrolment.Signatures);
    }

    private void Sign()
    {
        if (!IsCoordinator || View() is not { } members)
        {
            return;
        }

        var standing = Standing.Signed;
        var isStored = world.Transact(this, roster => standing = enrolment.Visit(roster, members));
        if (isStored && Ends(enrolment.Conclude(standing)))
        {
            return;
        }

        if (isStored && standing == Standing.Signed)
        {
            LastSigned = world.Now;
            world.CheckSignature(this);
        }

        Later(UntilNextVisit(isStored), Sign);
    }

    private void StandBy()
    {
        var isStored = world.Transact(this, roster => roster.Attend(Id));
        if (!Ends(standby.Visited(isStored)))
        {
            Later(UntilNextVisit(isStored), StandBy);
        }
    }

    /// <summary>A database may refuse at once, or stay silent until the visit's limit.</summary>
    private double UntilNextVisit(bool isStored) =>
        isStored || world.Random.Next(2) == 0 ? Enrolment.VisitSeconds : Enrolment.VisitLimitSeconds;

    /// <summary>What a node has put off waits while it is frozen, and dies with it.</summary>
    private void Later(double seconds, Action action) => world.After(seconds, () =>
    {
        if (IsRunning && world.Now < FrozenUntil)
        {
            Later(FrozenUntil - world.Now + 0.001, action);
        }
        else if (IsRunning)
        {
            action();
        }
    });
}

internal enum Part
{
    Coordinator,
    Standby,
    Worker,
}
