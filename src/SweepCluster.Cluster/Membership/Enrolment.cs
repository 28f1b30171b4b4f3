using SweepCluster.Cluster.Storage;

namespace SweepCluster.Cluster.Membership;

/// <summary>What the roster says of a coordinator node that is a member of some cluster.</summary>
internal enum Standing
{
    /// <summary>Its cluster is the database's own, so it may coordinate sweeps.</summary>
    Signed,

    /// <summary>No other coordinator of its cluster has ever used this database.</summary>
    OtherDatabase,

    /// <summary>Another cluster is live on this database.</summary>
    OtherCluster,

    /// <summary>It had signed, and another cluster was founded while it was out of touch.</summary>
    Replaced,
}

/// <summary>Keeps a member's signature on the roster, and decides when it must stop. It reads no clock and does no I/O.</summary>
internal sealed class Enrolment(NodeId self)
{
    /// <summary>How often <see cref="Visit"/> should be called.</summary>
    public const double VisitSeconds = 2;

    /// <summary>A fellow member may sign a moment after this one, and one that has died takes a while to count as gone.</summary>
    private const int MostRefusals = 4;

    private int refusals;

    /// <summary>Whether a signature is known to have been stored. Only then may the node coordinate sweeps.</summary>
    public bool HasSigned { get; private set; }

    /// <param name="fellows">The other coordinator nodes that are up in this node's cluster.</param>
    public Standing Visit(Roster roster, IReadOnlyList<NodeId> fellows)
    {
        if (HasSigned && !roster.HasSigned(self))
        {
            return Standing.Replaced;
        }

        roster.Attend(self);
        if (roster.HasSigned(self) || fellows.Any(roster.HasSigned))
        {
            roster.Sign(self);
            return Standing.Signed;
        }

        // A coordinator on another database would find no sweep there after a failover.
        if (fellows.Count > 0 && !fellows.Any(fellow => roster.Processes.ContainsKey(fellow.Address)))
        {
            return Standing.OtherDatabase;
        }

        return roster.TryClaim(self) ? Standing.Signed : Standing.OtherCluster;
    }

    /// <summary>Takes note of a visit that has been stored, and returns whether the node may stay.</summary>
    public bool Conclude(Standing standing)
    {
        if (standing == Standing.Signed)
        {
            HasSigned = true;
            return true;
        }

        refusals++;
        return standing != Standing.Replaced && refusals <= MostRefusals;
    }
}
