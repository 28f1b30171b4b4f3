using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cluster.Settings;

internal static class OptionChecks
{
    /// <summary>What is wrong with the options, if anything.</summary>
    public static string? Fault(this NodeOptions options) => options switch
    {
        { Roles: not (NodeRoles.Coordinator or NodeRoles.Worker or (NodeRoles.Coordinator | NodeRoles.Worker)) } =>
            "A node must be a coordinator, a worker or both.",
        { Database: null, Roles: not NodeRoles.Worker } => "A coordinator node needs a database.",
        { Seeds: [], Roles: NodeRoles.Worker } => "A worker node needs the address of a node to join.",
        { Threads: < 1 or > ClusterLimits.Threads } => $"A node takes from 1 to {ClusterLimits.Threads} threads.",
        { Port: < 0 or > ushort.MaxValue } => $"A port is a number from 0 to {ushort.MaxValue}.",
        { Host: "0.0.0.0" or "::" or "[::]" } => $"Other nodes cannot reach this one at {options.Host}. Give its own name or address.",
        _ when Uri.CheckHostName(options.Host) == UriHostNameType.Unknown => $"'{options.Host}' is no host name or address.",
        _ when options.Seeds.FirstOrDefault(seed => Addresses.Split(seed) is null) is { } seed =>
            $"'{seed}' is no address to join. Write it as host:port.",
        _ => null,
    };
}
