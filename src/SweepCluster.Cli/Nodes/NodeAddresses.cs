using System.Net;
using System.Net.Sockets;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Settings;

namespace SweepCluster.Cli.Nodes;

/// <summary>Reads the addresses that a node is given.</summary>
internal static class NodeAddresses
{
    public const string Auto = "auto";

    public static string Host(SettingValue given, IReadOnlyList<Uri> seeds)
    {
        if (given.Text == Auto)
        {
            return LocalAddressTowards(seeds).ToString();
        }

        if (IPAddress.TryParse(given.Text, out var address) && (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any)))
        {
            throw CommandException.BadInput(
                $"{given.Source} is the address at which other nodes reach this one, so it cannot be {given.Text}. Give that to --bind.");
        }

        return Uri.CheckHostName(given.Text) == UriHostNameType.Unknown ? throw given.Wrong("a host name or an IP address") : given.Text;
    }

    public static IPAddress Bind(SettingValue given) =>
        IPAddress.TryParse(given.Text, out var address) && given.Text.AsSpan().ContainsAny(".:")
            ? address
            : throw given.Wrong("an IP address, such as 0.0.0.0");

    public static Uri Seed(SettingValue given) =>
        !given.Text.AsSpan().ContainsAny("/@?#") && Uri.TryCreate($"tcp://{given.Text}", UriKind.Absolute, out var seed) && seed.Port > 0
            ? seed
            : throw given.Wrong("each node as HOST:PORT, with its --port and not its --api-port");

    /// <summary>The address to listen on for a host name. IPv4 comes first, as it does for the nodes that connect.</summary>
    public static IPAddress Resolve(string host) => LookUp(host)
        ?? throw CommandException.BadInput($"The host name '{host}' is not known here. Give --host an address, or add --bind.");

    private static IPAddress? LookUp(string host)
    {
        try
        {
            return Dns.GetHostAddresses(host).MinBy(address => address.AddressFamily != AddressFamily.InterNetwork);
        }
        catch (SocketException)
        {
            return null;
        }
    }

    /// <summary>The address from which this machine reaches the cluster. Connecting a UDP socket only picks a route.</summary>
    private static IPAddress LocalAddressTowards(IReadOnlyList<Uri> seeds)
    {
        if (seeds.Count == 0)
        {
            throw CommandException.BadInput($"--host {Auto} needs --join, since it is the address from which those nodes are reached.");
        }

        var target = seeds.Select(seed => LookUp(seed.IdnHost)).FirstOrDefault(address => address is not null)
            ?? throw CommandException.Failed($"--host {Auto} found no address, since no name in --join is known here.");
        try
        {
            using var socket = new Socket(target.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            socket.Connect(target, seeds[0].Port);
            return ((IPEndPoint)socket.LocalEndPoint!).Address;
        }
        catch (SocketException error)
        {
            throw CommandException.Failed($"--host {Auto} found no route to {target}: {error.Message}.");
        }
    }
}
