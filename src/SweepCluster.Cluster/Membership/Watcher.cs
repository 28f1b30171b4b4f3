using SweepCluster.Cluster.Actors;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Membership;

/// <summary>
/// Watches over a member's place in its cluster. It asks the coordinators how they fare, and gives their answers and the members to
/// <see cref="Downing"/> and <see cref="Handover"/> on a coordinator, and to <see cref="Contact"/> on any other node.
/// </summary>
internal sealed class Watcher(NodeContext node, ClusterView cluster)
{
    /// <summary>How often a coordinator asks and judges.</summary>
    public const double RoundSeconds = 0.5;

    /// <summary>A node that stands still for so long misses its heartbeats.</summary>
    private const double StandstillSeconds = 3;

    /// <summary>How long after a standstill a removal is put down to it.</summary>
    private const double BlameSeconds = 15;

    private readonly Enquiries<NodeId> enquiries = new(node, new() { Asker = cluster.Self.Incarnation });
    private readonly TaskCompletionSource<Ending> handoverDue = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private (double Seconds, double End) standstill = (0, double.NegativeInfinity);

    /// <summary>Completes when the node is to hand its sweeps over. The watch goes on, since it must last while the node leaves.</summary>
    public Task<Ending> HandoverDue => handoverDue.Task;

    /// <summary>The other coordinators, as they last were while there were any.</summary>
    public IReadOnlyList<string> LastSeen { get; private set; } = [];

    /// <summary>Returns when the node is out of the cluster, or must get out.</summary>
    public async Task<Ending> WatchAsync(bool isCoordinator, CancellationToken cancellation)
    {
        var ending = await (isCoordinator ? WatchAsCoordinatorAsync(cancellation) : WatchAsWorkerAsync(cancellation));
        var cause = $"It stood still for {standstill.Seconds:0} s, as a frozen or overloaded process does.";
        return node.Now - standstill.End > BlameSeconds ? ending : ending with { Reason = $"{cause} {ending.Reason}" };
    }

    private async Task<Ending> WatchAsCoordinatorAsync(CancellationToken cancellation)
    {
        var downing = new Downing(cluster.Self);
        var handover = new Handover();
        while (await NextRoundAsync(RoundSeconds, cancellation) is { } members)
        {
            node.Hears = [.. members.Where(member => member.IsCoordinator && !member.IsSilent).Select(member => member.Id.Address)];
            foreach (var (coordinator, facts, asked) in TakeAnswers())
            {
                downing.Heard(coordinator, facts, asked);
                if (handover.Compare(node.Visits, coordinator, facts.Signatures) is { } due)
                {
                    handoverDue.TrySetResult(due);
                }
            }

            var verdict = downing.Judge(members, node.Now);
            if (verdict.Ending is { } ending)
            {
                return ending;
            }

            foreach (var member in verdict.Remove)
            {
                cluster.Down(member);
            }
        }

        return downing.Removed;
    }

    private async Task<Ending> WatchAsWorkerAsync(CancellationToken cancellation)
    {
        var contact = new Contact();
        while (await NextRoundAsync(Contact.RoundSeconds, cancellation) is { } members)
        {
            foreach (var (coordinator, _, _) in TakeAnswers())
            {
                contact.Heard(coordinator);
            }

            if (contact.Judge(members) is { } ending)
            {
                return ending;
            }
        }

        return contact.Removed;
    }

    /// <summary>Asks the other coordinators, and returns the members a round later. Null means that this node is not one of them.</summary>
    private async Task<List<MemberView>?> NextRoundAsync(double seconds, CancellationToken cancellation)
    {
        List<NodeId> others = [.. (cluster.Members() ?? []).Where(member => member.IsCoordinator).Select(member => member.Id)];
        others.Remove(cluster.Self);
        others.ForEach(other => _ = enquiries.AskAsync(other, cluster.AddressOf(other.Address), cancellation));
        LastSeen = others.Count > 0 ? [.. others.Select(other => other.Address)] : LastSeen;

        var due = node.Now + seconds;
        await Task.Delay(TimeSpan.FromSeconds(seconds), cancellation);
        if (node.Now - due > StandstillSeconds)
        {
            standstill = (node.Now - due, node.Now);
        }

        // Akka itself sees an exiting node out.
        var members = cluster.Members();
        while (members is null && cluster.IsExiting)
        {
            await Task.Delay(TimeSpan.FromSeconds(RoundSeconds), cancellation);
        }

        return members;
    }

    /// <summary>A node that does not know this one as a member has removed it, or is a later life at a coordinator's address.</summary>
    private IEnumerable<(NodeId From, NodeFacts Facts, double Asked)> TakeAnswers() => enquiries.TakeAnswers()
        .Where(answer => !answer.Facts.IsAskerUnknown)
        .Select(answer => (answer.From, answer.Facts, answer.Asked));
}
