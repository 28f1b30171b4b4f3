using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace SweepCluster.Cluster.Settings;

/// <summary>Looks up the names of nodes.</summary>
internal static class HostNames
{
    /// <summary>The addresses of a name or of an address. There are none if the name is not known.</summary>
    public static IPAddress[] LookUp(string host)
    {
        try
        {
            return IPAddress.TryParse(host, out var address) ? [address] : Dns.GetHostAddresses(host);
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            return [];
        }
    }

    /// <summary>
    /// Whether names are to be resolved to IPv6 addresses. Akka resolves all of them in one family, so it is IPv4 unless this node or
    /// one of its seeds has only IPv6.
    /// </summary>
    public static bool NeedIPv6(IEnumerable<string> hosts)
    {
        var known = hosts.Select(LookUp).Where(addresses => addresses.Length > 0).ToList();
        if (known.Count > 0)
        {
            return known.Exists(addresses => addresses.All(IsIPv6));
        }

        // A platform may publish a node's name only after it has started. Then the machine's own addresses decide.
        var own = NetworkInterface.GetAllNetworkInterfaces()
            .SelectMany(each => each.GetIPProperties().UnicastAddresses)
            .Select(each => each.Address)
            .Where(address => !IPAddress.IsLoopback(address) && !address.IsIPv6LinkLocal)
            .ToList();
        return own.Count > 0 && own.TrueForAll(IsIPv6);
    }

    public static bool IsIPv6(IPAddress address) => address.AddressFamily == AddressFamily.InterNetworkV6;
}
