using System.Data.Common;
using System.Net.Sockets;
using SweepCluster.Cluster.Actors;
using SweepCluster.Cluster.Storage;

namespace SweepCluster.Cluster.Membership;

/// <summary>All that one life of a node does with the roster. It gives the state machines that use it a clock and the database.</summary>
internal sealed class Signer(NodeContext node, ClusterView cluster, Tables tables)
{
    private static readonly TimeSpan VisitInterval = TimeSpan.FromSeconds(Enrolment.VisitSeconds);
    private static readonly TimeSpan VisitLimit = TimeSpan.FromSeconds(Enrolment.VisitLimitSeconds);

    private bool hasAttended;

    /// <summary>An SQLite file has its tables before the node starts.</summary>
    public async Task<bool> TryCreateTablesAsync(CancellationToken cancellation) =>
        node.Options.Database!.SqlitePath is not null || await TryAsync(tables.CreateAsync(cancellation).WaitAsync(cancellation));

    /// <summary>Shows a node that has not joined to the others, and returns whether it is to found a cluster.</summary>
    public async Task<bool> ClaimsAsync(Admission admission, CancellationToken cancellation)
    {
        var claimed = false;
        if (await TryVisitAsync(roster => claimed = admission.Visit(roster, node.Now), cancellation))
        {
            return claimed;
        }

        admission.DatabaseFailed(node.Now);
        return false;
    }

    /// <summary>Keeps a member's signature on the roster, and lets it coordinate sweeps from the first, until it cannot stay.</summary>
    public async Task<Ending> SignAsync(CancellationToken cancellation)
    {
        var enrolment = new Enrolment(cluster.Self, $"{node.Options.Database}");
        while (true)
        {
            var next = Task.Delay(VisitInterval, cancellation);

            // The members are read under the roster's lock, so they include all who have signed before.
            Standing? standing = null;
            void Visit(Roster roster) => standing = cluster.Members() is { } members ? enrolment.Visit(roster, members) : null;
            if (await TryVisitAsync(Visit, cancellation) && standing is { } stored && enrolment.Conclude(stored) is { } ending)
            {
                return ending;
            }

            if (enrolment.Signatures > node.Signatures)
            {
                _ = tables.TryEndAbandonedWritesAsync(CancellationToken.None);
            }

            node.Visits = enrolment.Visits;
            node.Signatures = enrolment.Signatures;
            if (enrolment.HasSigned && !node.RegionStarted.IsCompleted)
            {
                node.Region = await Sharding.StartAsync(node);
            }

            await next;
        }
    }

    /// <summary>Returns when the database of a node that stands by is back. Attending is a write, which a replica would refuse.</summary>
    public async Task<Ending> StandByAsync(CancellationToken cancellation)
    {
        var standby = new Standby();
        while (true)
        {
            var next = Task.Delay(VisitInterval, cancellation);
            if (standby.Visited(await TryVisitAsync(roster => roster.Attend(cluster.Self), cancellation)) is { } ending)
            {
                return ending;
            }

            await next;
        }
    }

    /// <summary>Takes the node off the roster, so that the next need not wait for its signature to age.</summary>
    public async Task SignOffAsync()
    {
        if (hasAttended && node.Health.Fault is null)
        {
            await TryVisitAsync(roster => roster.SignOff(cluster.Self), CancellationToken.None);
        }
    }

    /// <summary>
    /// A visit that takes too long is left behind and not cancelled, since Npgsql cancels through another connection to the same silent
    /// server. It may yet be stored, as any unanswered commit may, but it decides nothing more.
    /// </summary>
    private async Task<bool> TryVisitAsync(Action<Roster> visit, CancellationToken cancellation)
    {
        var gate = new Lock();
        var isAwaited = true;
        bool VisitIfAwaited(Roster roster)
        {
            lock (gate)
            {
                if (isAwaited)
                {
                    hasAttended = true;
                    visit(roster);
                }

                return isAwaited;
            }
        }

        try
        {
            return await TryAsync(tables.UpdateRosterAsync(VisitIfAwaited, CancellationToken.None).WaitAsync(VisitLimit, cancellation));
        }
        finally
        {
            lock (gate)
            {
                isAwaited = false;
            }
        }
    }

    private async Task<bool> TryAsync(Task query)
    {
        try
        {
            await query;
        }
        catch (Exception error) when (error is DbException or IOException or TimeoutException or SocketException)
        {
            node.Health.Failed(error);
            return false;
        }

        node.Health.Answered();
        return true;
    }
}
