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

    /// <summary>It had signed, and its signature is gone.</summary>
    Replaced,
}

/// <summary>Keeps a member's signature on the roster, and decides when it must go. It reads no clock and does no I/O.</summary>
/// <param name="database">What messages call the database.</param>
internal sealed class Enrolment(NodeId self, string database)
{
    /// <summary>How often <see cref="Visit"/> should be called.</summary>
    public const double VisitSeconds = 2;

    /// <summary>When a visit counts as failed. It may have to wait 3 s for the lock of a node that was cut off in mid-visit.</summary>
    public const double VisitLimitSeconds = 4;

    /// <summary>A fellow member may sign a moment after this one, and one that has died takes a while to count as gone.</summary>
    private const int MostRefusals = 4;

    private List<NodeId> fellows = [];
    private List<NodeId> lost = [];
    private int refusals;

    // A fellow that has just left is missing from the roster too, so only one that was never there uses another database.
    private bool hasSharedDatabase;

    /// <summary>How many of its signatures are known to have been stored.</summary>
    public long Signatures { get; private set; }

    /// <summary>The same for its visits, whatever they found.</summary>
    public long Visits => Signatures + refusals;

    /// <summary>Only then may the node coordinate sweeps.</summary>
    public bool HasSigned => Signatures > 0;

    public Standing Visit(Roster roster, IReadOnlyList<MemberView> members)
    {
        var coordinators = members.Where(member => member.IsCoordinator).ToList();
        lost = [.. coordinators.Where(member => member.IsSilent).Select(member => member.Id)];
        if (HasSigned && !roster.HasSigned(self))
        {
            return Standing.Replaced;
        }

        fellows = [.. coordinators.Where(member => member.IsUp && member.Id != self).Select(member => member.Id)];
        roster.Attend(self);
        if (roster.HasSigned(self) || fellows.Exists(roster.HasSigned))
        {
            // Should both sides of a split ever remove each other, the first to get here is the one that stays.
            roster.StrikeOffAllBut(coordinators.Select(member => member.Id.Address));
            roster.Sign(self);
            return Standing.Signed;
        }

        // A coordinator on another database would find no sweep there after a failover.
        if (fellows.Count > 0 && !fellows.Exists(fellow => roster.Processes.ContainsKey(fellow.Address)))
        {
            return Standing.OtherDatabase;
        }

        return roster.TryClaim(self) ? Standing.Signed : Standing.OtherCluster;
    }

    /// <summary>Takes note of a visit that has been stored, and returns null while the node may stay.</summary>
    public Ending? Conclude(Standing standing)
    {
        if (standing == Standing.Signed)
        {
            Signatures++;
            return null;
        }

        refusals++;
        hasSharedDatabase |= standing != Standing.OtherDatabase;
        return standing switch
        {
            Standing.Replaced when lost.Count > 0 => Ending.OutOfTouch(lost, $"Meanwhile it lost its place in {database}."),
            Standing.Replaced => new(
                Sequel.Rejoin,
                $"Its place in {database} is gone. While it was out of touch the cluster removed it or another was founded there, " +
                "or else another node has the same --host and --port."),
            _ when refusals <= MostRefusals => null,
            Standing.OtherDatabase when lost.Count > 0 => Ending.OutOfTouch(lost, $"It finds no fellow member in {database}."),
            Standing.OtherDatabase when !hasSharedDatabase => new(
                Sequel.Stop, $"The coordinator at {fellows[0].Address} uses another database than {database}. All must use the same."),
            _ => new(Sequel.Rejoin, $"It joined a cluster, but {database} belongs to another one."),
        };
    }
}
