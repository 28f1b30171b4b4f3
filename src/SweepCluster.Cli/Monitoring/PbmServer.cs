using SweepCluster.Cluster.Hosting;

namespace SweepCluster.Cli.Monitoring;

/// <summary>Petabridge.Cmd in one node, on a port that is claimed until this is disposed of.</summary>
internal sealed class PbmServer(PbmAdapter adapter, PbmPort port) : IDisposable
{
    /// <summary>As <c>pbm</c> takes it.</summary>
    public string Address => $"127.0.0.1:{port.Number}";

    public NodeOptions Configure(NodeOptions options) => adapter.Configure(options, port.Number);

    /// <param name="node">Started, with options from <see cref="Configure"/>.</param>
    public void Start(SweepNode node) => adapter.Start(node);

    public void Dispose() => port.Dispose();
}
