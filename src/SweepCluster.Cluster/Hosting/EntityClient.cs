using Akka.Actor;
using Akka.Cluster.Sharding;
using Google.Protobuf;
using SweepCluster.Cluster.Actors;
using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Hosting;

/// <summary>Puts a request to a coordinator or the catalog, and repeats it while no answer comes.</summary>
internal sealed class EntityClient(NodeContext node, Task stopped, CancellationToken leaving)
{
    private const int Attempts = 4;

    /// <summary>The slowest that a large request is taken to be sent, checked and stored.</summary>
    private const double BytesASecond = 1e6;

    private static readonly TimeSpan AttemptTime = TimeSpan.FromSeconds(3);

    /// <param name="patience">How long the answer may be held back on purpose.</param>
    public async Task<T> AskAsync<T>(string entity, IMessage request, CancellationToken cancellation, TimeSpan patience = default)
        where T : class
    {
        var timeout = AttemptTime + patience + TimeSpan.FromSeconds(request.CalculateSize() / BytesASecond);

        // A local node has no failover to wait for: it is slow, or its storage has failed.
        for (var attempt = 1; attempt <= Attempts || node.Options.IsLocal; attempt++)
        {
            if (await TryAskAsync<T>(entity, request, timeout, cancellation) is { } answer)
            {
                return answer;
            }

            if (request is GetSummary { PatienceSeconds: > 0 } wait)
            {
                request = new GetSummary { WithLeaders = wait.WithLeaders };
                timeout = AttemptTime;
            }

            if (node.Options.IsLocal)
            {
                timeout *= 2;
            }
        }

        throw Unavailable("The coordinator does not answer. `sweep nodes` shows whether a node is lost or has lost its database.");
    }

    /// <summary>Asks once. Null means that no answer came in time.</summary>
    public async Task<T?> TryAskAsync<T>(string entity, IMessage request, TimeSpan timeout, CancellationToken cancellation)
        where T : class
    {
        var asking = SendAsync(await JoinedAsync(cancellation), entity, request, timeout, cancellation);
        await Task.WhenAny(asking, node.Options.IsLocal ? node.Health.FirstFault : node.System.WhenTerminated);
        if (asking.IsCompletedSuccessfully)
        {
            return asking.Result is Refusal refusal ? throw refusal.ToException() : (T)asking.Result;
        }

        cancellation.ThrowIfCancellationRequested();
        return null;
    }

    /// <summary>Waits a while for the node to join, and returns its region.</summary>
    public async Task<IActorRef> JoinedAsync(CancellationToken cancellation)
    {
        if (!node.Options.Roles.HasFlag(NodeRoles.Coordinator))
        {
            throw new SweepServiceException(SweepError.Invalid, "This node is only a worker. Ask a coordinator node.");
        }

        var region = node.RegionStarted;
        if (!region.IsCompleted)
        {
            await Task.WhenAny(region, stopped, Task.Delay(Attempts * AttemptTime, cancellation));
            cancellation.ThrowIfCancellationRequested();
        }

        ThrowIfStopped();
        return region.IsCompleted ? region.Result : throw Unavailable("This node has not joined a cluster yet.");
    }

    private async Task<IMessage> SendAsync(
        IActorRef region, string entity, IMessage request, TimeSpan timeout, CancellationToken cancellation)
    {
        var envelope = new ShardingEnvelope(entity, node.Options.IsLocal ? request : node.Messenger.Pack(request));
        return await node.Messenger.AskAsync(region, envelope, timeout, cancellation);
    }

    private void ThrowIfStopped()
    {
        if (node.Options.IsLocal && node.Health.FirstFault.IsCompleted)
        {
            var fault = node.Health.FirstFault.Result;
            throw new SweepServiceException(SweepError.Storage, fault.Message, fault.InnerException);
        }

        // A request that no node is left to take would hold up the leaving until it timed out.
        if (leaving.IsCancellationRequested)
        {
            throw new SweepServiceException(SweepError.Unavailable, "This node has stopped.");
        }

        if (node.HasStarted && node.Cluster.IsTerminated)
        {
            throw Unavailable("This node is out of its cluster, and will join it again when it can.");
        }
    }

    private SweepServiceException Unavailable(string message) =>
        node.Health.Fault is { } fault ? new(fault.Error, fault.Message, fault.InnerException) : new(SweepError.Unavailable, message);
}
