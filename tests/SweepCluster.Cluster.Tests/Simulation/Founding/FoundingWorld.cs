using SweepCluster.Cluster.Membership;
using SweepCluster.Cluster.Storage;

namespace SweepCluster.Cluster.Tests.Simulation.Founding;

/// <summary>Coordinators and workers around one roster, the faults that can befall them, and the rules that must always hold.</summary>
internal sealed class FoundingWorld : Timeline
{
    private const double SettlingSeconds = 120;

    private readonly bool hasLock;
    private readonly Dictionary<string, SimulatedNode> nodes = [];
    private readonly Dictionary<(string From, string To), double> cutUntil = [];
    private readonly Dictionary<string, double> offDatabaseUntil = [];

    /// <summary>The nodes that a coordinator had removed when it signed.</summary>
    private readonly HashSet<SimulatedNode> outvoted = [];

    private Roster stored = new(0);
    private long incarnations;

    /// <param name="hasLock">False lets transactions on the roster overlap, which is a fault put in on purpose.</param>
    public FoundingWorld(int seed, bool hasLock = true)
        : base(seed)
    {
        this.hasLock = hasLock;
        Seeds = [.. Enumerable.Range(0, Random.Next(2, 6)).Select(index => $"node-{index}:1")];
        Workers = [.. Enumerable.Range(0, Random.Next(1, 3)).Select(index => $"worker-{index}:1")];
    }

    public List<string> Seeds { get; }

    public List<string> Workers { get; }

    /// <summary>The first rule that was broken.</summary>
    public string? Fault { get; private set; }

    /// <summary>The chance that an answer from a node or the database is lost.</summary>
    public double Mishap { get; set; }

    /// <summary>Every life that ended by the node's own decision.</summary>
    public List<(SimulatedNode Node, Ending Ending, double Time)> Endings { get; } = [];

    private IEnumerable<SimulatedNode> Running => nodes.Values.Where(node => node.IsRunning);

    /// <summary>The life that runs at an address, if any.</summary>
    public SimulatedNode? At(string address) => nodes.GetValueOrDefault(address) is { IsRunning: true } node ? node : null;

    public void Start(string address) => Start(address, Seeds.Contains(address) ? Part.Coordinator : Part.Worker, []);

    /// <summary>TCP needs both directions, so a cut in one is a cut in both.</summary>
    public void Cut(string one, string other, double until) => cutUntil[(one, other)] = cutUntil[(other, one)] = until;

    public void CutFromDatabase(string address, double until) => offDatabaseUntil[address] = until;

    public void RunUntil(double time) => RunUntil(time, () => Fault is not null);

    /// <summary>Runs until these nodes are one cluster with all their roles, and returns the first fault. Nobody restarts a node.</summary>
    public string? Settle(List<string> addresses, double notBefore = 0)
    {
        bool IsSettled() => addresses.TrueForAll(address => At(address) is { } node && (node.IsServing || node.Part == Part.Worker)
            && node.Members.Count(member => member.IsRunning) == addresses.Count && node.Members.Count() == addresses.Count);
        RunUntil(Now + SettlingSeconds, () => Fault is not null || (Now >= notBefore && IsSettled()));
        return Fault ?? (IsSettled() ? null : "never settled into one cluster.");
    }

    public SimulatedNode? Reach(SimulatedNode from, string address) =>
        At(address) is { } to && Now >= to.FrozenUntil && Now >= cutUntil.GetValueOrDefault((from.Id.Address, address)) ? to : null;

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

    /// <summary>Begins the next life of a node, as <see cref="Hosting.SweepNode"/> does.</summary>
    public void Ended(SimulatedNode node, Ending ending)
    {
        Endings.Add((node, ending, Now));
        Strikes($"{ending.Sequel} of a {node.Part}", 1);
        if (ending.Sequel == Sequel.Stop)
        {
            Fault ??= $"made {node.Id} give up at {Now:0.0} s: {ending.Reason}";
        }

        var part = ending.Sequel switch { Sequel.StandBy => Part.Standby, Sequel.Coordinate => Part.Coordinator, _ => node.Part };
        Start(node.Id.Address, part, node.LastSeen);
    }

    /// <summary>Called when a node has signed, and so goes on coordinating sweeps.</summary>
    public void CheckSignature(SimulatedNode signer)
    {
        if (outvoted.Contains(signer))
        {
            Fault ??= $"had two clusters at {Now:0.0} s: {signer.Id} signed after a coordinator that had removed it.";
        }

        // A node that is out of touch cannot know that it has been replaced. It must stop at its next visit, and never sign again.
        foreach (var other in Running.Where(other => other.IsServing && other.Cluster != signer.Cluster))
        {
            if (Now - other.LastSigned < Roster.AbsenceSeconds)
            {
                Fault ??= $"had two clusters at {Now:0.0} s, with {signer.Id} and {other.Id}.";
            }

            Strikes("cluster replaced", 1);
        }

        foreach (var other in Running.Where(other => other.IsServing && signer.HasRemoved(other)))
        {
            outvoted.Add(other);
            Strikes("removed each other", other.HasRemoved(signer) ? 1 : 0);
        }
    }

    /// <summary>Called when a node asks a member to let it in.</summary>
    public void CheckJoin(SimulatedNode joiner, SimulatedNode host)
    {
        foreach (var member in host.Members.Where(member => member.IsRunning && member.IsServing && member != joiner))
        {
            var isInTouch = Reach(host, member.Id.Address) == member && !member.HasRemoved(host) && IsLongMended(host, member);
            if (joiner.NeverReaches(member) && isInTouch && Now - member.Joined > 2 * Admission.AnswerSeconds)
            {
                Fault ??= $"let {joiner.Id} join at {Now:0.0} s, though it has never reached {member.Id}.";
            }
        }
    }

    /// <summary>A member tells a joiner only of those that it can reach, and what it said may be some seconds old.</summary>
    private bool IsLongMended(SimulatedNode one, SimulatedNode other) => Now - (2 * Admission.AnswerSeconds)
        > Math.Max(Math.Max(one.FrozenUntil, other.FrozenUntil), cutUntil.GetValueOrDefault((one.Id.Address, other.Id.Address)));

    private void Start(string address, Part part, IReadOnlyList<string> lastSeen)
    {
        if (At(address) is null)
        {
            nodes[address] = new(this, new(address, ++incarnations), part, lastSeen);
        }
    }
}
