using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Service;

/// <summary>A member of the cluster. A node that does not answer in time has only its address, roles and state.</summary>
public sealed record NodeStatus
{
    /// <summary>As <c>host:port</c>.</summary>
    public required string Address { get; init; }

    /// <summary><c>coordinator</c>, <c>worker</c> or both. A node that has lost its database lacks the first for that time.</summary>
    public IReadOnlyList<string> Roles { get; init; } = [];

    /// <summary>One of joining, up, leaving, exiting, down and unreachable.</summary>
    public required string State { get; init; }

    public int Threads { get; init; }

    public SimdWidth? Width { get; init; }

    /// <summary>Over the last few seconds.</summary>
    public double PointsPerSecond { get; init; }

    /// <summary>The share of the last few seconds for which its threads were computing, from 0 to 1.</summary>
    public double Load { get; init; }

    public int Leases { get; init; }

    /// <summary>The sweeps that its leases belong to.</summary>
    public IReadOnlyList<HeldLeases> Holds { get => field ?? []; init; }

    /// <summary>The ids of the sweeps whose coordinators run on this node.</summary>
    public IReadOnlyList<string> Coordinates { get; init; } = [];

    /// <summary>The node's <see cref="Sweep.Fingerprint"/>.</summary>
    public string? Fingerprint { get; init; }

    /// <summary>Why the node cannot use its database, or why a sweep has turned this worker away.</summary>
    public string? Notice { get; init; }
}

/// <summary>How many leases a node holds of the sweep with this id.</summary>
public sealed record HeldLeases(string Sweep, int Leases);
