using System.Collections.Concurrent;
using System.Data.Common;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Cluster;
using SweepCluster.Cluster.Actors;
using SweepCluster.Cluster.Monitoring;
using SweepCluster.Cluster.Settings;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Membership;

/// <summary>
/// Brings a node into its cluster and keeps it there, by giving <see cref="Admission"/> and <see cref="Enrolment"/> a clock, the
/// database and the network.
/// </summary>
/// <param name="tables">Null on a node that is only a worker.</param>
internal sealed class Joiner(NodeContext node, Tables? tables)
{
    /// <summary>How often a node that has not joined asks around.</summary>
    public const double RoundSeconds = 0.5;

    private const double SecondsBeforeWarning = 15;
    private const double SecondsBetweenWarnings = 60;

    /// <summary>How long workers wait for a coordinator node to come back to them.</summary>
    private const double OrphanSeconds = 60;

    private const int MostWorkersMentioned = 8;

    private static readonly TimeSpan Round = TimeSpan.FromSeconds(RoundSeconds);
    private static readonly TimeSpan VisitInterval = TimeSpan.FromSeconds(Enrolment.VisitSeconds);
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(Admission.AnswerSeconds);

    private readonly TaskCompletionSource up = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ConcurrentQueue<(string Address, NodeFacts Facts, double Asked, double Time)> answers = new();
    private NodeId? attendedAs;

    /// <summary>What the node is waiting for, while it has not joined.</summary>
    public string? WhyWaiting { get; private set; }

    private NodeId Self => new(node.Address, node.Cluster.SelfUniqueAddress.Uid);

    private List<string> Seeds => [.. node.Options.Seeds.Select(seed => Addresses.Show(AddressOf(seed)))];

    private bool HasJoined => node.Cluster.State.Members.Any(member => member.UniqueAddress == node.Cluster.SelfUniqueAddress);

    private List<NodeId> OtherCoordinators =>
        [.. OtherMembers().Where(member => member.HasRole(AkkaSettings.CoordinatorRole)).Select(IdOf)];

    /// <summary>Runs until it is cancelled, or returns the reason why the node cannot stay.</summary>
    public async Task<string> RunAsync(CancellationToken cancellation)
    {
        node.Cluster.RegisterOnMemberUp(() => up.TrySetResult());
        var admission = new Admission(Self, Seeds, isCoordinator: tables is not null);
        while (tables is not null && node.Options.Database!.SqlitePath is null && !await TryAsync(() => tables.CreateAsync(cancellation)))
        {
            admission.DatabaseFailed(node.Now);
            await Task.Delay(2 * Round, cancellation);
        }

        await JoinAsync(admission, cancellation);
        WhyWaiting = null;
        await up.Task.WaitAsync(cancellation);
        return tables is null ? await WorkAsync(cancellation) : await CoordinateAsync(tables, cancellation);
    }

    /// <summary>A few of the workers that would have no coordinator node if this one left.</summary>
    public List<string> Dependants() =>
        OtherCoordinators.Count > 0 ? [] : [.. OtherMembers().Take(MostWorkersMentioned).Select(member => Addresses.Show(member.Address))];

    /// <summary>Takes the node off the roster. The last coordinator node notes its workers there, so that the next can join them.</summary>
    public async Task SignOffAsync(IReadOnlyList<string> dependants)
    {
        if (attendedAs is { } self)
        {
            await TryAsync(() => tables!.UpdateRosterAsync(roster => roster.SignOff(self, dependants), CancellationToken.None));
        }
    }

    private static NodeId IdOf(Member member) => new(Addresses.Show(member.Address), member.UniqueAddress.Uid);

    private Address AddressOf(string text) => Addresses.Beside(node.Cluster.SelfAddress, text);

    private IEnumerable<Member> OtherMembers() =>
        node.Cluster.State.Members.Where(member => member.Address != node.Cluster.SelfAddress && member.Status == MemberStatus.Up);

    private async Task JoinAsync(Admission admission, CancellationToken cancellation)
    {
        var warnAt = node.Now + SecondsBeforeWarning;
        while (!HasJoined)
        {
            if (tables is not null && await ClaimsAsync(tables, admission, cancellation))
            {
                node.Cluster.Join(node.Cluster.SelfAddress);
                return;
            }

            var roundEnd = Task.Delay(Round, cancellation);
            await Task.WhenAny(roundEnd, Task.WhenAll(admission.WhomToAsk(node.Now).Select(address => AskAsync(address, cancellation))));
            TakeAnswers(admission);
            if (admission.MemberToJoin(node.Now) is { } member)
            {
                node.Cluster.Join(AddressOf(member));
            }

            await Task.WhenAny(roundEnd, up.Task);
            cancellation.ThrowIfCancellationRequested();
            TakeAnswers(admission);
            WhyWaiting = admission.WhyWaiting(node.Now);
            if (!HasJoined && node.Health.Fault is null && node.Now > warnAt)
            {
                warnAt = node.Now + SecondsBetweenWarnings;
                node.Log.StillJoining(WhyWaiting);
            }
        }
    }

    private async Task<bool> ClaimsAsync(Tables database, Admission admission, CancellationToken cancellation)
    {
        var claimed = false;
        if (await TryAsync(async () => claimed = await database.UpdateRosterAsync(each => admission.Visit(each, node.Now), cancellation)))
        {
            attendedAs = Self;
        }
        else
        {
            admission.DatabaseFailed(node.Now);
        }

        return claimed;
    }

    /// <summary>An answer may come after its round has ended, and counts all the same.</summary>
    private async Task AskAsync(string address, CancellationToken cancellation)
    {
        var asked = node.Now;
        if (await NodeActor.AskAsync(node.System, AddressOf(address), AnswerTime, cancellation, withMembers: true) is { } facts)
        {
            answers.Enqueue((address, facts, asked, node.Now));
        }
    }

    private void TakeAnswers(Admission admission)
    {
        while (answers.TryDequeue(out var answer))
        {
            admission.Heard(answer.Address, answer.Facts, answer.Asked, answer.Time);
        }
    }

    private async Task<string> CoordinateAsync(Tables database, CancellationToken cancellation)
    {
        var enrolment = new Enrolment(Self);
        for (; ; await Task.Delay(VisitInterval, cancellation))
        {
            var fellows = OtherCoordinators;
            var standing = Standing.Signed;
            async Task VisitAsync() => standing = await database.UpdateRosterAsync(each => enrolment.Visit(each, fellows), cancellation);
            if (!await TryAsync(VisitAsync))
            {
                continue;
            }

            if (!enrolment.Conclude(standing))
            {
                return Explain(standing, fellows);
            }

            if (enrolment.HasSigned && !node.RegionStarted.IsCompleted)
            {
                node.Region = await Sharding.StartAsync(node);
            }
        }
    }

    private string Explain(Standing standing, List<NodeId> fellows) => standing switch
    {
        Standing.OtherDatabase =>
            $"The coordinator at {fellows[0].Address} uses another database than {node.Options.Database}. All must use the same.",
        Standing.Replaced =>
            $"Its place in {node.Options.Database} is gone. Another cluster was founded there while this node was out of touch, " +
            "or another node has the same --host and --port.",
        _ => $"It joined a cluster, but {node.Options.Database} belongs to another one. Start it again to join that.",
    };

    private async Task<string> WorkAsync(CancellationToken cancellation)
    {
        for (var lastSeen = node.Now; node.Now - lastSeen < OrphanSeconds; await Task.Delay(VisitInterval, cancellation))
        {
            if (OtherCoordinators.Count > 0)
            {
                lastSeen = node.Now;
            }
            else if (await SeedOfAnotherClusterAsync(cancellation) is { } seed)
            {
                return $"The node at {seed} has come back in another cluster. Start this one again to join it.";
            }
        }

        return "Its cluster has had no coordinator node for a minute. Start it again to look for a new one.";
    }

    private async Task<string?> SeedOfAnotherClusterAsync(CancellationToken cancellation)
    {
        var seeds = Seeds;
        var facts = await Task.WhenAll(seeds.Select(seed => NodeActor.AskAsync(node.System, AddressOf(seed), VisitInterval, cancellation)));

        // News that a seed has joined this cluster may arrive after the seed's own answer.
        await Task.Delay(VisitInterval, cancellation);
        var members = node.Cluster.State.Members.Select(member => Addresses.Show(member.Address));
        return seeds.Where((_, index) => facts[index] is { IsUp: true }).Except(members).FirstOrDefault();
    }

    private async Task<bool> TryAsync(Func<Task> query)
    {
        try
        {
            await query();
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
