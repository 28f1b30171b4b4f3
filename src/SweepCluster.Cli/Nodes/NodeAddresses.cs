using System.Net;
using System.Net.Sockets;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Settings;
using SweepCluster.Cluster.Security;
using SweepCluster.Cluster.Settings;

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

    /// <summary>The address to listen on: that of <c>--bind</c>, or else the one at which the host's name reaches this node.</summary>
    public static IPAddress ListenOn(string host, IPAddress? bind, IReadOnlyList<Uri> seeds)
    {
        var addresses = HostNames.LookUp(host);
        if (bind is not null)
        {
            return addresses.Length > 0 && addresses.All(HostNames.IsIPv6) && !HostNames.IsIPv6(bind)
                ? throw CommandException.BadInput($"{host} has only an IPv6 address, so nothing could reach it at {bind}. Give --bind ::.")
                : bind;
        }

        var address = Prefer(addresses, HostNames.NeedIPv6(seeds.Select(seed => seed.IdnHost).Prepend(host)))
            ?? throw CommandException.BadInput($"The host name '{host}' is not known here. Give --host an address, or add --bind.");

        // Debian maps a machine's own name to 127.0.1.1. Listening elsewhere unasked could open the node to a network that is not meant.
        if (!Loopback.Is(host) && IPAddress.IsLoopback(address) && seeds.FirstOrDefault(seed => !IsThisMachine(seed)) is { } far)
        {
            throw CommandException.BadInput(
                $"On this machine {host} resolves to {address}, where {far.Host} could not reach the node. Give --bind 0.0.0.0, or " +
                "--bind with the address that other machines know it by.");
        }

        return address;
    }

    public static bool IsThisMachine(Uri seed) => HostNames.LookUp(seed.IdnHost).Any(IPAddress.IsLoopback);

    private static IPAddress? Prefer(IEnumerable<IPAddress> addresses, bool ipv6) =>
        addresses.MinBy(address => HostNames.IsIPv6(address) != ipv6);

    /// <summary>The address from which this machine reaches the cluster. Connecting a UDP socket only picks a route.</summary>
    private static IPAddress LocalAddressTowards(IReadOnlyList<Uri> seeds)
    {
        if (seeds.Count == 0)
        {
            throw CommandException.BadInput($"--host {Auto} needs --join, since it is the address from which those nodes are reached.");
        }

        // A seed on this very machine may resolve to loopback, and the route to it would be of no use to the other seeds.
        var ipv6 = HostNames.NeedIPv6(seeds.Select(seed => seed.IdnHost));
        var target = seeds.Select(seed => Prefer(HostNames.LookUp(seed.IdnHost), ipv6)).OfType<IPAddress>().MinBy(IPAddress.IsLoopback)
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
