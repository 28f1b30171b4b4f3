using SweepCluster.Cluster.Storage;

namespace SweepCluster.Cluster.Tests.Simulation.Founding;

/// <summary>
/// Coordinator nodes that are killed, stopped, frozen, cut off and given new addresses, around one roster. Akka's membership is
/// reduced to a set of nodes for each cluster.
/// </summary>
internal sealed class FoundingWorld : Timeline
{
    private const double FaultySeconds = 60;
    private const double SettlingSeconds = 120;

    private readonly bool hasLock;
    private readonly List<string> seeds;
    private readonly Dictionary<string, SimulatedNode> nodes = [];
    private readonly Dictionary<(string From, string To), double> cutUntil = [];
    private readonly Dictionary<string, double> offDatabaseUntil = [];
    private readonly double mishap;
    private Roster stored = new(0);
    private long incarnations;

    /// <param name="hasLock">False lets transactions on the roster overlap, which is a fault put in on purpose.</param>
    public FoundingWorld(int seed, bool hasLock = true)
        : base(seed)
    {
        this.hasLock = hasLock;
        seeds = [.. Enumerable.Range(0, Random.Next(2, 6)).Select(index => $"node-{index}:1")];
        mishap = 0.1 * Random.NextDouble();
    }

    public IReadOnlyList<string> Seeds => seeds;

    /// <summary>The first rule that was broken.</summary>
    public string? Fault { get; private set; }

    /// <summary>The chance that an answer from a node or the database is lost.</summary>
    public double Mishap => Now < FaultySeconds ? mishap : 0;

    private IEnumerable<SimulatedNode> Running => nodes.Values.Where(node => node.IsRunning);

    /// <summary>Runs through a time of faults, after which only a random majority of the nodes is kept running.</summary>
    public string? Run()
    {
        foreach (var address in seeds.Where(_ => Random.Next(4) > 0))
        {
            After(3 * Random.NextDouble(), () => Start(address));
        }

        for (var faults = Random.Next(25); faults > 0; faults--)
        {
            After((FaultySeconds - 1) * Random.NextDouble(), Strike);
        }

        RunUntil(FaultySeconds, () => Fault is not null);
        var majority = seeds.OrderBy(_ => Random.Next()).Take(Random.Next((seeds.Count / 2) + 1, seeds.Count + 1)).ToList();
        Strikes("first seed stays down", majority.Contains(seeds[0]) ? 0 : 1);
        foreach (var node in Running.Where(node => !majority.Contains(node.Id.Address)))
        {
            node.Kill();
        }

        Supervise(majority);
        bool IsSettled() => majority.TrueForAll(address => nodes[address] is { IsRunning: true, IsServing: true })
            && Running.DistinctBy(node => node.Cluster).Count() == 1;
        RunUntil(FaultySeconds + SettlingSeconds, () => Fault is not null || (Now > FaultySeconds + 30 && IsSettled()));
        return Fault ?? (IsSettled() ? null : "never settled into one cluster.");
    }

    public SimulatedNode? Reach(SimulatedNode from, string address) =>
        nodes.GetValueOrDefault(address) is { IsRunning: true } to && Now >= to.FrozenUntil && CutSeconds(from, to) <= 0 ? to : null;

    /// <summary>How much longer two nodes cannot reach each other.</summary>
    public double CutSeconds(SimulatedNode one, SimulatedNode other) => Math.Max(
        cutUntil.GetValueOrDefault((one.Id.Address, other.Id.Address)),
        cutUntil.GetValueOrDefault((other.Id.Address, one.Id.Address))) - Now;

    /// <summary>Runs a transaction. It returns false if the database was away, or if the answer to its commit was lost.</summary>
    public bool Transact(SimulatedNode node, Action<Roster> change)
    {
        if (Now < offDatabaseUntil.GetValueOrDefault(node.Id.Address))
        {
            return false;
        }

        var roster = new Roster(Now) { Signatures = new(stored.Signatures), Processes = new(stored.Processes) };
        change(roster);
        if (hasLock)
        {
            stored = roster;
        }
        else
        {
            After(0.4, () => stored = roster);
        }

        return !Strikes("commit unanswered", Mishap);
    }

    /// <summary>Called when a node has signed, and so goes on coordinating sweeps.</summary>
    public void CheckSignature(SimulatedNode signer)
    {
        // A node that is out of touch cannot know that it has been replaced. It must stop at its next visit, and never sign again.
        foreach (var other in Running.Where(other => other.IsServing && other.Cluster != signer.Cluster))
        {
            if (Now - other.LastSigned < Roster.AbsenceSeconds)
            {
                Fault ??= $"had two clusters at {Now:0.0} s, with {signer.Id} and {other.Id}.";
            }

            Strikes("cluster replaced", 1);
        }
    }

    /// <summary>Called when a node asks to be let into a cluster.</summary>
    public void CheckJoin(SimulatedNode joiner, HashSet<SimulatedNode> cluster)
    {
        foreach (var member in cluster.Where(member => member.IsRunning && member.IsServing && member != joiner))
        {
            if (joiner.NeverReaches(member) && Now - member.Joined > 2 * Membership.Admission.AnswerSeconds)
            {
                Fault ??= $"let {joiner.Id} join at {Now:0.0} s, though it has never reached {member.Id}.";
            }
        }
    }

    private void Supervise(List<string> addresses)
    {
        addresses.ForEach(Start);
        After(2, () => Supervise(addresses));
    }

    private void Start(string address)
    {
        if (nodes.GetValueOrDefault(address) is not { IsRunning: true })
        {
            nodes[address] = new(this, new(address, ++incarnations));
        }
    }

    private void Strike()
    {
        var address = seeds[Random.Next(seeds.Count)];
        var until = Math.Min(Now + (20 * Random.NextDouble()), FaultySeconds);
        if (nodes.GetValueOrDefault(address) is not { IsRunning: true } node)
        {
            Start(address);
        }
        else if (Strikes("killed", 0.2))
        {
            node.Kill();
            After((until - Now) / 2, () => Start(address));
        }
        else if (Strikes("stopped", 0.2))
        {
            node.Leave();
        }
        else if (Strikes("frozen", 0.2))
        {
            node.FrozenUntil = until;
        }
        else if (Strikes("database away", 0.4))
        {
            foreach (var each in seeds.Where(each => each == address || Random.Next(2) == 0))
            {
                offDatabaseUntil[each] = until;
            }
        }
        else if (Strikes("new address", 1))
        {
            node.Leave();
            Start(address);
            foreach (var other in seeds.Where(_ => Random.Next(2) == 0))
            {
                cutUntil[(address, other)] = until;
            }
        }
    }
}
