using SweepCluster.Cluster.Membership;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Tests.Simulation.Founding;

/// <summary>Stands in for <see cref="Joiner"/> around the real <see cref="Admission"/> and <see cref="Enrolment"/>.</summary>
internal sealed class SimulatedNode
{
    /// <summary>About how long Akka takes to remove a member that has died.</summary>
    private const double RemovalSeconds = 8;

    private readonly FoundingWorld world;
    private readonly Admission admission;
    private readonly Enrolment enrolment;
    private readonly HashSet<string> reached = [];

    public SimulatedNode(FoundingWorld world, NodeId id)
    {
        this.world = world;
        Id = id;
        admission = new(id, world.Seeds, isCoordinator: true);
        enrolment = new(id);
        Later(world.Random.NextDouble(), Look);
    }

    public NodeId Id { get; }

    public bool IsRunning { get; private set; } = true;

    public double FrozenUntil { get; set; }

    /// <summary>The members of its cluster, which is the same set for all of them. It is null until the node has joined.</summary>
    public HashSet<SimulatedNode>? Cluster { get; private set; }

    public double Joined { get; private set; }

    public bool IsServing => enrolment.HasSigned;

    public double LastSigned { get; private set; }

    public bool NeverReaches(SimulatedNode other) => !reached.Contains(other.Id.Address);

    public void Kill()
    {
        IsRunning = false;
        world.After(RemovalSeconds, () => Cluster?.Remove(this));
    }

    public void Leave()
    {
        IsRunning = false;
        Cluster?.Remove(this);
        world.Transact(this, roster => roster.SignOff(Id, []));
    }

    private void Look()
    {
        if (Cluster is not null)
        {
            Visit();
            return;
        }

        var claimed = false;
        if (!world.Transact(this, roster => claimed = admission.Visit(roster, world.Now)))
        {
            admission.DatabaseFailed(world.Now);
        }
        else if (claimed)
        {
            world.Strikes("founded by a later seed", Id.Address == world.Seeds[0] ? 0 : 1);
            Later(0.3 * world.Random.NextDouble(), () => Enter([]));
            Later(Joiner.RoundSeconds, Look);
            return;
        }

        admission.WhomToAsk(world.Now).ForEach(Ask);
        if (admission.MemberToJoin(world.Now) is { } address && world.Reach(this, address)?.Cluster is { } cluster)
        {
            world.CheckJoin(this, cluster);

            // Akka turns a node down while the cluster still lists its last life, and a welcome may be slow.
            if (!cluster.Any(member => member.Id.Address == Id.Address))
            {
                Later(world.Random.NextDouble(), () => Enter(cluster));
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

        var members = other.Cluster?.Select(member => member.Id.Address) ?? [];
        var facts = new NodeFacts { IsUp = other.Cluster is not null, Coordinators = { members } };
        var asked = world.Now;
        Later(world.Strikes("answer late", world.Mishap) ? 3 * world.Random.NextDouble() : 0.01, () =>
        {
            reached.Add(address);
            admission.Heard(address, facts, asked, world.Now);
        });
    }

    private void Enter(HashSet<SimulatedNode> cluster)
    {
        if (Cluster is null)
        {
            Cluster = cluster;
            Joined = world.Now;
            cluster.Add(this);
        }
    }

    private void Visit()
    {
        List<NodeId> fellows = [.. Cluster!.Where(member => member != this).Select(member => member.Id)];
        var standing = Standing.Signed;
        if (world.Transact(this, roster => standing = enrolment.Visit(roster, fellows)))
        {
            if (!enrolment.Conclude(standing))
            {
                Leave();
            }
            else if (standing == Standing.Signed)
            {
                LastSigned = world.Now;
                world.CheckSignature(this);
            }
        }

        Later(Enrolment.VisitSeconds, Visit);
    }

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
