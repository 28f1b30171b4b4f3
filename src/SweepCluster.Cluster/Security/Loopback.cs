using System.Net;

namespace SweepCluster.Cluster.Security;

public static class Loopback
{
    /// <summary>Whether a host is surely this machine. Other names are not looked up: what they resolve to can change.</summary>
    public static bool Is(string host) => host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));
}
