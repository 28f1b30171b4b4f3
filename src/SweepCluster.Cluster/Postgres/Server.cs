using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;

namespace SweepCluster.Cluster.Postgres;

/// <summary>One of the servers that a database may be on.</summary>
/// <param name="Address">What to connect to: a name, an IP address or the folder of a Unix socket.</param>
/// <param name="Name">What its certificate and the password file call it. A <c>hostaddr</c> without a <c>host</c> has no name.</param>
internal sealed partial record Server(string Address, int Port, string? Name)
{
    private const int UsualPort = 5432;

    public bool IsSocket => IsSocketFolder(Address);

    /// <summary>libpq has one such folder compiled in, which the password file calls <c>localhost</c>.</summary>
    public bool IsUsualSocket => Address == (OperatingSystem.IsLinux() ? "/var/run/postgresql" : "/tmp");

    /// <exception cref="FormatException">There is no host, or the lists of hosts, addresses and ports do not fit together.</exception>
    public static List<Server> ListOf(Parameters parameters)
    {
        string[] Split(string keyword) => parameters[keyword]?.Split(',', StringSplitOptions.TrimEntries) ?? [];
        var (hosts, addresses, ports) = (Split("host"), Split("hostaddr"), Split("port"));
        var count = Math.Max(hosts.Length, addresses.Length);
        if (count == 0)
        {
            throw new FormatException($"The database has no host. Name it as in {PostgresText.UrlExample}, or with host= or PGHOST.");
        }

        if (hosts.Length > 0 && addresses.Length > 0 && hosts.Length != addresses.Length)
        {
            throw parameters.Refuse("hostaddr", "should have one address for each host");
        }

        if (ports.Length > 1 && ports.Length != count)
        {
            throw parameters.Refuse("port", "should be one for all of its hosts, or one for each");
        }

        var servers = new List<Server>();
        for (var i = 0; i < count; i++)
        {
            var port = ports.Length == 1 ? ports[0] : ports.ElementAtOrDefault(i);
            servers.Add(Read(parameters, hosts.ElementAtOrDefault(i) ?? "", addresses.ElementAtOrDefault(i) ?? "", port ?? ""));
        }

        return servers;
    }

    /// <summary>Whether the text is a name, an address or the folder of a Unix socket. It may end in a port, as in Npgsql.</summary>
    public static bool IsHost(string text)
    {
        var host = PortSuffix().Replace(text, "");
        return IsSocketFolder(host) || IPAddress.TryParse(host, out _) || Uri.CheckHostName(host) == UriHostNameType.Dns;
    }

    public override string ToString() => Address.Contains(':') && !IsSocket ? $"[{Address}]:{Port}" : $"{Address}:{Port}";

    private static Server Read(Parameters parameters, string host, string address, string port)
    {
        if (address.Length > 0 && !IPAddress.TryParse(address, out _))
        {
            throw parameters.Refuse("hostaddr", "should be an IP address");
        }

        if (!IsHost(host) && (host.Length > 0 || address.Length == 0))
        {
            throw parameters.Refuse("host", "should be a name, an IP address or the folder of a Unix socket");
        }

        var suffix = PortSuffix().Match(host);
        var name = (suffix.Success ? host[..suffix.Index] : host).Trim('[', ']');
        var number = ReadPort(parameters, suffix.Success ? suffix.Value[1..] : port);
        return new(address.Length > 0 ? address : name, number, name.Length > 0 ? name : null);
    }

    private static int ReadPort(Parameters parameters, string text)
    {
        if (text.Length == 0)
        {
            return UsualPort;
        }

        return ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var port) && port > 0
            ? port
            : throw parameters.Refuse("port", $"should be a number from 1 to {ushort.MaxValue}");
    }

    private static bool IsSocketFolder(string host) => host is ['/' or '@', ..];

    [GeneratedRegex(@"(?<=^[^:]*|\]):[0-9]+\z")]
    private static partial Regex PortSuffix();
}
