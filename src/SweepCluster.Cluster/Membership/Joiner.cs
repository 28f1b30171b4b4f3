using System.Data.Common;
using Akka.Actor;
using Akka.Cluster;
using SweepCluster.Cluster.Actors;
using SweepCluster.Cluster.Monitoring;
using SweepCluster.Cluster.Settings;
using SweepCluster.Cluster.Storage;

namespace SweepCluster.Cluster.Membership;

/// <summary>
/// Brings a node into its cluster and keeps it there. Coordinator nodes sign a roster in the database, so one that restarts finds
/// the others whatever its seeds, and never founds a second cluster while they live, even if it cannot reach them.
/// </summary>
internal sealed class Joiner(NodeContext node, Tables? tables)
{
    private const double SecondsBeforeWarning = 15;

    /// <summary>How long workers wait for a coordinator node to come back to them.</summary>
    private const double OrphanSeconds = 60;

    /// <summary>How long a member's answer keeps a node from founding a cluster: several tries at joining.</summary>
    private const double AnswerSeconds = 10;

    private static readonly TimeSpan Round = TimeSpan.FromSeconds(2);

    private readonly TaskCompletionSource up = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private List<Address> Seeds => [.. node.Options.Seeds.Select(seed => Addresses.Beside(node.Cluster.SelfAddress, seed))];

    private bool HasJoined => node.Cluster.State.Members.Any(member => member.UniqueAddress == node.Cluster.SelfUniqueAddress);

    private List<string> OtherCoordinators => [.. Others(member => member.HasRole(AkkaSettings.CoordinatorRole))];

    /// <summary>Runs until it is cancelled, or returns the reason why the node cannot stay.</summary>
    public async Task<string> RunAsync(CancellationToken cancellation)
    {
        node.Cluster.RegisterOnMemberUp(() => up.TrySetResult());
        while (tables is not null && node.Options.Database!.SqlitePath is null && !await TryAsync(() => tables.CreateAsync(cancellation)))
        {
            await Task.Delay(Round / 2, cancellation);
        }

        await JoinAsync(cancellation);
        await up.Task.WaitAsync(cancellation);
        return tables is null ? await WorkAsync(cancellation) : await CoordinateAsync(tables, cancellation);
    }

    /// <summary>Signs off. The last coordinator node notes where its workers are, so that the next one can join them.</summary>
    public async Task LeaveAsync(IReadOnlyList<string> workers, CancellationToken cancellation)
    {
        await TryAsync(() => tables!.SignOffAsync(node.Address, cancellation));
        foreach (var worker in workers)
        {
            await TryAsync(() => tables!.MentionAsync(worker, cancellation));
        }
    }

    /// <summary>A few of the workers that would have no coordinator node if this one left.</summary>
    public List<string> Dependants() => OtherCoordinators.Count > 0 ? [] : [.. Others(_ => true).Take(8)];

    private async Task JoinAsync(CancellationToken cancellation)
    {
        var self = node.Cluster.SelfAddress;
        var seeds = Seeds;
        var warnAt = node.Now + SecondsBeforeWarning;
        var foundAt = 0.0;
        var mayFound = tables is not null && (seeds.Count == 0 || seeds[0] == self);
        List<Address> tried = [];
        while (!HasJoined)
        {
            List<string> roster = [];
            var hasRoster = tables is null || await TryAsync(async () => roster = await tables.OthersAsync(node.Address, cancellation));
            List<Address> others = [.. seeds.Union(roster.Select(other => Addresses.Beside(self, other))).Where(other => other != self)];

            // With nobody else on the roster there is no cluster to look for, and no reason to wait.
            if (mayFound && hasRoster && (roster.Count == 0 || tried.Count > 0) && node.Now >= foundAt && await FoundAsync(cancellation))
            {
                return;
            }

            if (others.Except(tried).Any())
            {
                node.Cluster.JoinSeedNodes(tried = others);
            }

            // A cluster that still lists this node's last life turns it down at first, so not being in yet proves nothing.
            var asking = MembersAtAsync(mayFound ? others : [], cancellation);
            await Task.WhenAny(up.Task, asking);
            cancellation.ThrowIfCancellationRequested();
            foundAt = asking.IsCompleted && (await asking).Count > 0 ? node.Now + AnswerSeconds : foundAt;
            if (!HasJoined && hasRoster && node.Now > warnAt)
            {
                warnAt = node.Now + (4 * SecondsBeforeWarning);
                node.Log.StillJoining(
                    $"No member answers at {string.Join(", ", others.Select(Addresses.Show))}. Each must be named exactly as its own " +
                    "--host and --port name it, and either all nodes use TLS or none.");
            }
        }
    }

    private async Task<bool> FoundAsync(CancellationToken cancellation)
    {
        var claimed = false;
        await TryAsync(async () => claimed = await tables!.ClaimAsync(node.Address, cancellation));
        if (claimed)
        {
            node.Cluster.Join(node.Cluster.SelfAddress);
        }

        return claimed;
    }

    private async Task<string> CoordinateAsync(Tables roster, CancellationToken cancellation)
    {
        for (var misses = 0; ; await Task.Delay(Round, cancellation))
        {
            var signed = await TryAsync(() => roster.SignAsync(node.Address, cancellation));
            if (node.RegionStarted.IsCompleted || !signed)
            {
                continue;
            }

            // A coordinator on another database would find no sweep there after a failover.
            var others = OtherCoordinators;
            var known = new List<string>();
            var asked = await TryAsync(async () => known = await roster.OthersAsync(node.Address, cancellation));
            if (others.Count == 0 || others.Intersect(known).Any())
            {
                node.Region = await Sharding.StartAsync(node);
            }
            else if (asked && ++misses > 3)
            {
                return $"The coordinator at {others[0]} uses another database than {node.Options.Database}. All must use the same.";
            }
        }
    }

    private async Task<string> WorkAsync(CancellationToken cancellation)
    {
        for (var seen = node.Now; node.Now - seen < OrphanSeconds; seen = OtherCoordinators.Count > 0 ? node.Now : seen)
        {
            var answering = await MembersAtAsync(OtherCoordinators.Count > 0 ? [] : Seeds, cancellation);
            if (answering.Except(node.Cluster.State.Members.Select(member => member.Address)).FirstOrDefault() is { } estranged)
            {
                return $"The node at {Addresses.Show(estranged)} has come back in another cluster. Start this one again to join it.";
            }
        }

        return "Its cluster has had no coordinator node for a minute. Start it again to look for a new one.";
    }

    /// <summary>Those of the nodes that are up in some cluster. It always takes a round.</summary>
    private async Task<List<Address>> MembersAtAsync(List<Address> addresses, CancellationToken cancellation)
    {
        var round = Task.Delay(Round, cancellation);
        var answers = await Task.WhenAll(addresses.Select(address => NodeActor.AskAsync(node.System, address, Round, cancellation)));
        await round;
        return [.. addresses.Where((_, index) => answers[index] is { IsUp: true })];
    }

    private IEnumerable<string> Others(Func<Member, bool> wanted) => node.Cluster.State.Members
        .Where(member => member.Address != node.Cluster.SelfAddress && member.Status == MemberStatus.Up && wanted(member))
        .Select(member => Addresses.Show(member.Address));

    private async Task<bool> TryAsync(Func<Task> query)
    {
        try
        {
            await query();
        }
        catch (Exception error) when (error is DbException or IOException or TimeoutException or System.Net.Sockets.SocketException)
        {
            node.Health.Failed(error);
            return false;
        }

        node.Health.Answered();
        return true;
    }
}
