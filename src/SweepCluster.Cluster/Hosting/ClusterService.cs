using System.Data.Common;
using Akka.Cluster;
using Google.Protobuf;
using SweepCluster.Cluster.Actors;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Monitoring;
using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Settings;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Hosting;

/// <summary>Serves requests from inside the cluster, by asking its actors.</summary>
internal sealed class ClusterService(NodeContext node, EntityClient entities, Tables? tables) : ISweepService
{
    private const int IdLength = 32;

    private const string SilenceNotice =
        "Its coordinator does not answer, so these figures are old. `sweep nodes` shows whether a node is lost or has lost its database.";

    /// <summary>How long a list waits for any one node or sweep.</summary>
    private static readonly TimeSpan ListPatience = TimeSpan.FromSeconds(2);

    private readonly ReuseFinder finder = new(node, entities);

    public Task<SweepStatus> SubmitAsync(ReadOnlyMemory<byte> job, SweepOptions options, CancellationToken cancellation = default) =>
        SubmitAsync(new Submission(job, options), cancellation);

    public async Task<SweepStatus> SubmitAsync(Submission submission, CancellationToken cancellation = default)
    {
        submission.Check();
        if (WhyTooLarge(MemoryNeed.OfJob(submission.Job.Length)) is { } unreadable)
        {
            throw new SweepServiceException(SweepError.Invalid, unreadable);
        }

        var sweep = await Task.Run(() => Check(submission.Job, submission.Options), cancellation).WaitAsync(cancellation);
        await AdmitAsync(sweep, cancellation);
        var submit = submission.ToWire(DateTimeOffset.UtcNow);
        submit.Kept = await finder.FindAsync(sweep, cancellation);
        var summary = await entities.AskAsync<Summary>(sweep.Id, submit, cancellation);
        GC.KeepAlive(sweep);
        return summary.ToStatus();
    }

    public Task<SweepStatus> StatusAsync(string id, CancellationToken cancellation = default) => WaitAsync(id, TimeSpan.Zero, cancellation);

    public async Task<SweepStatus> WaitAsync(string id, TimeSpan patience, CancellationToken cancellation = default)
    {
        var seconds = Math.Clamp(patience.TotalSeconds, 0, ClusterLimits.Patience.TotalSeconds);
        var request = new GetSummary { WithLeaders = true, PatienceSeconds = seconds };
        return (await AskAsync<Summary>(id, request, cancellation, TimeSpan.FromSeconds(seconds))).ToStatus();
    }

    public async Task<IReadOnlyList<SweepStatus>> ListAsync(CancellationToken cancellation = default)
    {
        var listed = await entities.AskAsync<Sweeps>(CatalogActor.Id, new GetSweeps(), cancellation);
        var current = await Task.WhenAll(listed.Summaries.Select(summary => RefreshAsync(summary, cancellation)));
        return [.. current.OfType<SweepStatus>().OrderBy(status => status.Submitted).ThenBy(status => status.Id, StringComparer.Ordinal)];
    }

    public Task<SweepStatus> PauseAsync(string id, CancellationToken cancellation = default) => SteerAsync(id, Stage.Paused, cancellation);

    public Task<SweepStatus> ResumeAsync(string id, CancellationToken cancellation = default) =>
        SteerAsync(id, Stage.Running, cancellation);

    public Task<SweepStatus> CancelAsync(string id, CancellationToken cancellation = default) =>
        SteerAsync(id, Stage.Cancelled, cancellation);

    public async Task<SweepStatus> DeleteAsync(string id, CancellationToken cancellation = default)
    {
        var last = await StatusAsync(id, cancellation);
        var deleted = await entities.AskAsync<Summary>(last.Id, new DeleteSweep(), cancellation);

        // The coordinator would tell the catalog too, but the caller's next list must already lack the sweep.
        await entities.AskAsync<Noted>(CatalogActor.Id, deleted, cancellation);
        try
        {
            await tables!.ReclaimAsync(cancellation);
        }
        catch (DbException error)
        {
            node.Log.SpaceNotFreed(error.Message);
        }

        return last;
    }

    public async Task<byte[]> JobAsync(string id, CancellationToken cancellation = default) =>
        (await AskAsync<Blob>(id, new GetJob(), cancellation)).Content.ToByteArray();

    public async Task<byte[]> TallyAsync(string id, CancellationToken cancellation = default) =>
        (await AskAsync<Blob>(id, new GetTally(), cancellation)).Content.ToByteArray();

    /// <summary>One region of an unfinished sweep, for <see cref="Sweep.Preview"/>.</summary>
    public async Task<byte[]> PreviewAsync(string id, string region, CancellationToken cancellation = default) =>
        (await AskAsync<Blob>(id, new GetPreview { Region = region }, cancellation)).Content.ToByteArray();

    public async Task<IReadOnlyList<NodeStatus>> NodesAsync(CancellationToken cancellation = default)
    {
        await entities.JoinedAsync(cancellation);
        var state = node.Cluster.State;
        return await Task.WhenAll(state.Members.Select(member => DescribeAsync(member, state.Unreachable.Contains(member), cancellation)));
    }

    private string? WhyTooLarge(MemoryNeed need) => need.WhyTooLarge(
        node.Options.Room, node.Options.Roles.HasFlag(NodeRoles.Worker) ? node.Options.Threads : 0, concludes: node.Options.IsLocal);

    private async Task AdmitAsync(OpenSweep sweep, CancellationToken cancellation)
    {
        // A sweep that has finished is only looked up, and so is never too large.
        if (WhyTooLarge(sweep.Need) is { } reason
            && (await entities.AskAsync<Sweeps>(CatalogActor.Id, new GetSweeps { Prefix = sweep.Id }, cancellation)).Summaries
                is not [{ Stage: Stage.Finished }])
        {
            throw new SweepServiceException(SweepError.Invalid, reason);
        }

        // On a local node, sweeps that were interrupted earlier do not run, and so take no room.
        if (!node.Options.IsLocal)
        {
            var admit = new Admit { Sweep = sweep.Id, MemoryBytes = sweep.Need.OfCoordinator, RoomBytes = node.Options.Room };
            await entities.AskAsync<Noted>(CatalogActor.Id, admit, cancellation);
        }
    }

    private OpenSweep Check(ReadOnlyMemory<byte> job, SweepOptions options)
    {
        try
        {
            return options.TilePoints > 0
                ? node.Sweeps.Open(job, options)
                : throw new SweepServiceException(SweepError.Invalid, "A tile must have at least one point.");
        }
        catch (JobException error)
        {
            throw new SweepServiceException(SweepError.Invalid, error.Message, error);
        }
    }

    private async Task<SweepStatus> SteerAsync(string id, Stage stage, CancellationToken cancellation) =>
        (await AskAsync<Summary>(id, new Steer { Stage = stage }, cancellation)).ToStatus();

    private async Task<T> AskAsync<T>(string id, IMessage request, CancellationToken cancellation, TimeSpan patience = default)
        where T : class =>
        await entities.AskAsync<T>(await ResolveAsync(id.ToLowerInvariant(), cancellation), request, cancellation, patience);

    private async Task<string> ResolveAsync(string prefix, CancellationToken cancellation)
    {
        if (prefix.Length is 0 or > IdLength || !prefix.All(char.IsAsciiHexDigit))
        {
            throw new SweepServiceException(SweepError.Invalid, $"A sweep's id is {IdLength} hexadecimal digits. The first few will do.");
        }

        if (prefix.Length == IdLength)
        {
            return prefix;
        }

        var fits = (await entities.AskAsync<Sweeps>(CatalogActor.Id, new GetSweeps { Prefix = prefix }, cancellation)).Summaries;
        return fits.Count switch
        {
            0 => throw new SweepServiceException(SweepError.NotFound, $"No sweep has an id that starts with {prefix}."),
            1 => fits[0].Id,
            _ => throw new SweepServiceException(
                SweepError.Invalid,
                $"{fits.Count} sweeps have ids that start with {prefix}, such as {fits[0].Id} and {fits[1].Id}. Give more of the id."),
        };
    }

    private async Task<SweepStatus?> RefreshAsync(Summary listed, CancellationToken cancellation)
    {
        if (!listed.Stage.IsLive())
        {
            return listed.ToStatus();
        }

        // Asking would start a sweep that an earlier run left on a local node.
        if (node.Options.IsLocal && !node.Coordinates.ContainsKey(listed.Id))
        {
            return null;
        }

        try
        {
            var current = node.Options.IsLocal
                ? await entities.AskAsync<Summary>(listed.Id, new GetSummary(), cancellation)
                : await entities.TryAskAsync<Summary>(listed.Id, new GetSummary(), ListPatience, cancellation);
            return current?.ToStatus() ?? AsSilent(listed);
        }
        catch (SweepServiceException error) when (error.Error is SweepError.NotFound or SweepError.Storage)
        {
            // One sweep's damage must not hide the others. One that is not found has been admitted, but not yet submitted.
            return error.Error == SweepError.NotFound
                ? null
                : listed.ToStatus() with { State = SweepState.Failed, Failure = error.Message };
        }
    }

    /// <summary>What the catalog knows of a sweep that does not answer. Of one that has only been admitted, it knows nothing.</summary>
    private static SweepStatus? AsSilent(Summary listed) => listed.Model.Length == 0
        ? null
        : listed.ToStatus() with { PointsPerSecond = 0, SecondsLeft = null, Leases = 0, Notice = SilenceNotice };

    private async Task<NodeStatus> DescribeAsync(Member member, bool isUnreachable, CancellationToken cancellation)
    {
        var status = new NodeStatus
        {
            Address = Addresses.Show(member.Address),
            Roles = [.. member.Roles.Order(StringComparer.Ordinal)],
            State = member.Status switch
            {
                MemberStatus.Down or MemberStatus.Removed => "down",
                _ when isUnreachable => "unreachable",
                MemberStatus.Up => "up",
                MemberStatus.Leaving => "leaving",
                MemberStatus.Exiting => "exiting",
                _ => "joining",
            },
        };
        return !isUnreachable && await NodeActor.AskAsync(node.System, member.Address, new(), ListPatience, cancellation) is { } facts
            ? With(status, facts)
            : status;
    }

    private static NodeStatus With(NodeStatus status, NodeFacts facts) => status with
    {
        Threads = facts.Threads,
        Width = facts.WidthBits == 0 ? null : (SimdWidth)facts.WidthBits,
        PointsPerSecond = facts.PointsPerSecond,
        Load = facts.Load,
        Leases = facts.Leases,
        Holds = [.. facts.LeasesBySweep.Keys.Order(StringComparer.Ordinal).Select(id => new HeldLeases(id, facts.LeasesBySweep[id]))],
        Coordinates = [.. facts.Coordinates],
        Fingerprint = facts.Fingerprint,
        Notice = $"{facts.DatabaseNotice} {facts.Notice}".Trim().OrNull(),
    };
}
