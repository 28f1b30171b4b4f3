using SweepCluster.Cluster.Actors;
using SweepCluster.Cluster.Monitoring;
using SweepCluster.Cluster.Settings;

namespace SweepCluster.Cluster.Membership;

/// <summary>Brings a node into its cluster, by giving <see cref="Admission"/> a clock, the database and the network.</summary>
/// <param name="signer">Null unless the node is to be a coordinator.</param>
internal sealed class Joiner(NodeContext node, ClusterView cluster, Signer? signer)
{
    /// <summary>How often a node that has not joined asks around.</summary>
    public const double RoundSeconds = 0.5;

    private const double SecondsBeforeWarning = 15;
    private const double SecondsBetweenWarnings = 60;

    private static readonly TimeSpan Round = TimeSpan.FromSeconds(RoundSeconds);

    private readonly Enquiries<string> enquiries = new(node, new() { WithMembers = true });

    /// <summary>What the node is waiting for, while it has not joined.</summary>
    public string? WhyWaiting { get; private set; }

    /// <summary>Returns null once the node has joined, or else the reason why it must try again in a new life.</summary>
    /// <param name="lastSeen">The coordinators of its last life.</param>
    /// <param name="up">Completes when the node is up.</param>
    public async Task<Ending?> JoinAsync(IReadOnlyList<string> lastSeen, Task up, CancellationToken cancellation)
    {
        List<string> seeds = [.. node.Options.Seeds.Select(seed => Addresses.Show(cluster.AddressOf(seed)))];
        var admission = new Admission(cluster.Self, seeds, isCoordinator: signer is not null, lastSeen);
        while (signer is not null && !await signer.TryCreateTablesAsync(cancellation))
        {
            admission.DatabaseFailed(node.Now);
            await Task.Delay(2 * Round, cancellation);
        }

        var warnAt = node.Now + SecondsBeforeWarning;
        while (!cluster.HasJoined)
        {
            if (signer is not null && await signer.ClaimsAsync(admission, cancellation))
            {
                node.Cluster.Join(node.Cluster.SelfAddress);
                await up.WaitAsync(cancellation);
                break;
            }

            if (admission.GiveUp(node.Now) is { } ending)
            {
                return ending;
            }

            await AskAroundAsync(admission, up, cancellation);
            WhyWaiting = admission.WhyWaiting(node.Now);
            if (!cluster.HasJoined && node.Health.Fault is null && node.Now > warnAt)
            {
                warnAt = node.Now + SecondsBetweenWarnings;
                node.Log.StillJoining(WhyWaiting);
            }
        }

        WhyWaiting = null;
        return null;
    }

    private async Task AskAroundAsync(Admission admission, Task up, CancellationToken cancellation)
    {
        var roundEnd = Task.Delay(Round, cancellation);
        var asking = admission.WhomToAsk(node.Now).Select(address => enquiries.AskAsync(address, cluster.AddressOf(address), cancellation));
        await Task.WhenAny(roundEnd, Task.WhenAll(asking));
        TakeAnswers(admission);
        if (admission.MemberToJoin(node.Now) is { } member)
        {
            node.Cluster.Join(cluster.AddressOf(member));
        }

        await Task.WhenAny(roundEnd, up);
        cancellation.ThrowIfCancellationRequested();
        TakeAnswers(admission);
    }

    private void TakeAnswers(Admission admission)
    {
        foreach (var (address, facts, asked, time) in enquiries.TakeAnswers())
        {
            admission.Heard(address, facts, asked, time);
        }
    }
}
