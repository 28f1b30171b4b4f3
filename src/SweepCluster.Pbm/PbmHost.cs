using Petabridge.Cmd.Cluster;
using Petabridge.Cmd.Cluster.Sharding;
using Petabridge.Cmd.Host;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Operating;

namespace SweepCluster.Pbm;

/// <summary>Hosts Petabridge.Cmd in a node.</summary>
public static class PbmHost
{
    public const int UsualPort = 9110;

    /// <summary>The port asks for no password, so it is on loopback whatever address the node has.</summary>
    public static NodeOptions Configure(NodeOptions options, int port) =>
        options with { Hocon = $"petabridge.cmd {{ host = \"127.0.0.1\", port = {port} }}" };

    /// <param name="node">Started, with options from <see cref="Configure"/>.</param>
    public static void Start(SweepNode node)
    {
        var host = PetabridgeCmd.Get(node.System);
        host.RegisterCommandPalette(ClusterCommands.Instance);
        host.RegisterCommandPalette(ClusterShardingCommands.Instance);
        host.RegisterCommandPalette(new SweepPalette(new TextInterface(node)));
        host.Start();
    }
}
