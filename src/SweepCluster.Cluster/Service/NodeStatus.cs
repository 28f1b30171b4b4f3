using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Service;

/// <summary>A member of the cluster. A node that does not answer in time has only its address, roles and state.</summary>
public sealed record NodeStatus
{
    /// <summary>As <c>host:port</c>.</summary>
    public required string Address { get; init; }

    /// <summary><c>coordinator</c>, <c>worker</c> or both.</summary>
    public IReadOnlyList<string> Roles { get; init; } = [];

    /// <summary>One of joining, up, leaving, exiting, down and unreachable.</summary>
    public required string State { get; init; }

    public int Threads { get; init; }

    public SimdWidth? Width { get; init; }

    /// <summary>Over the last few seconds.</summary>
    public double PointsPerSecond { get; init; }

    public int Leases { get; init; }

    /// <summary>The ids of the sweeps whose coordinators run on this node.</summary>
    public IReadOnlyList<string> Coordinates { get; init; } = [];

    /// <summary>The node's <see cref="Sweep.Fingerprint"/>.</summary>
    public string? Fingerprint { get; init; }

    /// <summary>Why a sweep has turned this worker away.</summary>
    public string? Notice { get; init; }
}
