using SweepCluster.Cluster.Storage;

namespace SweepCluster.Cluster.Membership;

/// <summary>
/// Decides when a coordinator node that has lost its database gives its sweeps to one that has it. It compares their counts of visits to
/// the roster, so it needs no clock, and it works the same whether the database refuses or only stays silent.
/// </summary>
internal sealed class Handover
{
    /// <summary>
    /// How often another must sign while no visit of this node is stored. When all lose the database, another may sign once more before
    /// the outage, and three times after it while a visit of this node is still running into its time limit.
    /// </summary>
    private const int Lead = 5;

    /// <summary>Each other coordinator's count of signatures, as it was first heard after this node's last visit.</summary>
    private readonly Dictionary<NodeId, long> baseline = [];
    private long lastVisits;

    /// <summary>Takes note of both counts, and returns null while the node is to keep its sweeps.</summary>
    public Ending? Compare(long ownVisits, NodeId coordinator, long itsSignatures)
    {
        if (ownVisits != lastVisits)
        {
            lastVisits = ownVisits;
            baseline.Clear();
        }

        baseline.TryAdd(coordinator, itsSignatures);
        return itsSignatures - baseline[coordinator] < Lead
            ? null
            : new(Sequel.StandBy, $"It cannot use its database, and the coordinator at {coordinator.Address} can.");
    }
}

/// <summary>Decides when a node that has handed its sweeps over may coordinate again.</summary>
internal sealed class Standby
{
    /// <summary>A database that answers only now and then is not back.</summary>
    private const int VisitsNeeded = 3;

    private int visits;

    /// <summary>Takes note of a visit to the roster, and returns null while the node is to stand by.</summary>
    public Ending? Visited(bool wasStored)
    {
        visits = wasStored ? visits + 1 : 0;
        return visits < VisitsNeeded ? null : new(Sequel.Coordinate, "Its database is back.");
    }
}
