using SweepCluster.Cluster.Settings;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Hosting;

/// <summary>How a node runs. Printing it shows no secret.</summary>
public sealed record NodeOptions
{
    /// <summary>The name or address by which other nodes reach this one.</summary>
    public string Host { get; init; } = "127.0.0.1";

    /// <summary>The address to listen on, where that is not <see cref="Host"/>.</summary>
    public string? BindHost { get; init; }

    /// <summary>0 takes a free port.</summary>
    public int Port { get; init; }

    /// <summary>
    /// Nodes to join, each as <c>host:port</c>. With none, a coordinator node forms a cluster by itself. Otherwise the first,
    /// or any majority of them, may form one, and only when its database has no other.
    /// </summary>
    public IReadOnlyList<string> Seeds { get; init; } = [];

    public NodeRoles Roles { get; init; } = NodeRoles.Coordinator | NodeRoles.Worker;

    /// <summary>A coordinator node needs one. A worker ignores it.</summary>
    public Database? Database { get; init; }

    /// <summary>Compute threads of a worker. The default follows a container's CPU limit.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    public SimdWidth Width { get; init; } = Simd.Widest;

    /// <summary>Mutual TLS between nodes. Without it they talk in the clear, to anyone.</summary>
    public NodeTls? Tls { get; init; }

    /// <summary>Settings for Akka extensions that are hosted beside the node. The node's own settings win.</summary>
    public string Hocon { get; init; } = "";

    /// <summary>A cluster of one node: loopback, a free port and an SQLite file.</summary>
    public static NodeOptions Local(string databasePath) => new() { Database = Database.Sqlite(databasePath), IsLocal = true };

    /// <summary>
    /// The node is alone and somebody is waiting for it: it runs only what is submitted to it, and a storage fault fails their
    /// request where a cluster would wait for the database to return.
    /// </summary>
    public bool IsLocal { get; private init; }

    /// <summary>A local node that opens no port and shares its database with no process, and so starts sooner. Its port is 0.</summary>
    internal bool IsClosed { get; init; }

    /// <summary>The bytes of heap that sweeps may take.</summary>
    internal long Room { get; init; } = ProcessMemory.RoomForSweeps;

    /// <summary>The file by which a test holds the worker's threads after some tiles.</summary>
    internal string? GateFile { get; init; } = Environment.GetEnvironmentVariable("SWEEP_TEST_GATE") is { Length: > 0 } file ? file : null;
}

[Flags]
public enum NodeRoles
{
    Coordinator = 1,
    Worker = 2,
}
