using Microsoft.Extensions.Logging;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cluster.Hosting;

/// <summary>A member of a cluster, running in this process.</summary>
public sealed class SweepNode(NodeOptions options, ILoggerFactory? logs = null) : IAsyncDisposable
{
    public NodeOptions Options { get; } = options;

    /// <summary>As <c>host:port</c>, once started.</summary>
    public string Address => throw new NotSupportedException($"{Options}{logs}");

    /// <summary>Served by coordinator nodes. Calls made before the node has joined wait for that, for a while.</summary>
    public ISweepService Service => throw new NotSupportedException($"{Options}");

    public NodeMetrics Metrics { get; } = new();

    /// <summary>True once the cluster has removed this node without its asking. The process should then exit non-zero.</summary>
    public bool WasDowned { get; private set; }

    /// <summary>Completes when the node has stopped, for whatever reason.</summary>
    public Task Stopped => throw new NotSupportedException($"{Options}");

    /// <summary>Starts listening and returns. The node joins, and waits for PostgreSQL, in the background.</summary>
    /// <exception cref="SweepServiceException">An option is wrong, the port is taken, or the SQLite file is unusable.</exception>
    public Task StartAsync(CancellationToken cancellation = default) => throw new NotSupportedException($"{Options}{cancellation}");

    /// <summary>Null if the node is up and, on a coordinator node, the journal answers. Otherwise the reason.</summary>
    public Task<string?> WhyNotReadyAsync(CancellationToken cancellation = default) =>
        throw new NotSupportedException($"{Options}{cancellation}");

    /// <summary>Hands back its leases, stores what has been computed, and leaves the cluster.</summary>
    public ValueTask DisposeAsync()
    {
        Metrics.Dispose();
        return ValueTask.CompletedTask;
    }
}
