namespace SweepCluster.Cluster.Storage;

/// <summary>One life of a node. A node that is started again has the same address and another incarnation.</summary>
internal sealed record NodeId(string Address, long Incarnation);

/// <summary>The coordinator process that has an address, and when it last used the roster.</summary>
internal sealed record Presence(long Incarnation, double Seen);

/// <summary>
/// The database's record of its cluster, as one transaction sees it. All who have signed are members of the same cluster: a node
/// signs either after a member of its own cluster, or in place of everyone once nobody has signed for a while.
/// </summary>
/// <param name="now">Seconds on the database's clock, which is the only one that all nodes share.</param>
internal sealed class Roster(double now)
{
    /// <summary>A node that has not used the roster for this many seconds is taken to be gone.</summary>
    public const double AbsenceSeconds = 6;

    private const long NoProcess = 0;
    private const int MostPlacesToLook = 16;
    private const double ForgetAfterSeconds = 3_600;

    /// <summary>When each coordinator last signed, by address. Up to 0.3.0, workers could be noted here with a time of 0.</summary>
    public Dictionary<string, double> Signatures { get; init; } = [];

    /// <summary>Every coordinator process, by address, whether it is a member or is still looking for a cluster.</summary>
    public Dictionary<string, Presence> Processes { get; init; } = [];

    /// <summary>Notes that a process is there. The signature of an earlier life at its address no longer counts.</summary>
    public void Attend(NodeId node)
    {
        if (Processes.GetValueOrDefault(node.Address)?.Incarnation != node.Incarnation || IsSignedAnonymously(node.Address))
        {
            Signatures.Remove(node.Address);
        }

        Processes[node.Address] = new(node.Incarnation, now);
    }

    public bool HasSigned(NodeId node) => Signatures.ContainsKey(node.Address)
        && (IsSignedAnonymously(node.Address) || Processes[node.Address].Incarnation == node.Incarnation);

    public void Sign(NodeId node)
    {
        Signatures[node.Address] = now;
        Processes[node.Address] = new(node.Incarnation, now);
    }

    /// <summary>Makes the node's cluster the database's own, unless another node has lately signed.</summary>
    public bool TryClaim(NodeId node)
    {
        if (LiveMembersBeside(node).Count > 0)
        {
            return false;
        }

        Signatures.Clear();
        foreach (var (address, _) in Processes.Where(entry => now - entry.Value.Seen > ForgetAfterSeconds).ToList())
        {
            Processes.Remove(address);
        }

        Sign(node);
        return true;
    }

    /// <summary>
    /// Voids the signatures of those who are no members. Any of them that still runs finds that out at its next visit. So a recent one
    /// stays, as that of no process, and holds up a founding until then.
    /// </summary>
    public void StrikeOffAllBut(IEnumerable<string> members)
    {
        foreach (var address in Signatures.Keys.Except(members).ToList())
        {
            if (IsRecent(Signatures[address]))
            {
                Processes[address] = new(NoProcess, Signatures[address]);
            }
            else
            {
                Signatures.Remove(address);
            }
        }
    }

    public void SignOff(NodeId node)
    {
        if (HasSigned(node))
        {
            Signatures.Remove(node.Address);
        }

        if (Processes.GetValueOrDefault(node.Address)?.Incarnation == node.Incarnation)
        {
            Processes.Remove(node.Address);
        }
    }

    /// <summary>The other nodes through which the cluster may be found, with the most recently seen first.</summary>
    public List<string> PlacesToLook(NodeId node) =>
    [
        .. Signatures.Where(entry => entry.Key != node.Address)
            .OrderByDescending(entry => entry.Value)
            .Take(MostPlacesToLook)
            .Select(entry => entry.Key),
    ];

    public List<string> LiveMembersBeside(NodeId node) =>
        [.. Signatures.Where(entry => entry.Key != node.Address && IsRecent(entry.Value)).Select(entry => entry.Key)];

    /// <summary>The other coordinator nodes that are running and have not signed.</summary>
    public List<string> WaitingBeside(NodeId node) =>
    [
        .. Processes.Where(entry => entry.Key != node.Address && IsRecent(entry.Value.Seen) && !Signatures.ContainsKey(entry.Key))
            .Select(entry => entry.Key),
    ];

    // A time far ahead means that the database's clock was set back, and must not block a founding until it catches up.
    private bool IsRecent(double time) => Math.Abs(now - time) < AbsenceSeconds;

    /// <summary>Release 0.1.0 signs with its address alone, so such a signature stands for whichever process has that address.</summary>
    private bool IsSignedAnonymously(string address) => Signatures.TryGetValue(address, out var signed)
        && (Processes.GetValueOrDefault(address) is not { } process || signed > process.Seen);
}
