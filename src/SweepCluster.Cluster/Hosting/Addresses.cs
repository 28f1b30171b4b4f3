using System.Globalization;
using Akka.Actor;

namespace SweepCluster.Cluster.Hosting;

/// <summary>Between Akka's addresses and <c>host:port</c>, which is all that a user sees.</summary>
internal static class Addresses
{
    public static string Show(Address address) => $"{address.Host}:{address.Port}";

    /// <summary>The address of another node, which speaks the same protocol as this one.</summary>
    public static Address Beside(Address self, string text) =>
        Split(text) is var (host, port)
            ? new(self.Protocol, self.System, host, port)
            : throw new FormatException($"'{text}' is no address.");

    public static (string Host, int Port)? Split(string text) =>
        text.LastIndexOf(':') is > 0 and var colon
        && Uri.CheckHostName(text[..colon]) != UriHostNameType.Unknown
        && ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var port) && port > 0
            ? (text[..colon].ToLowerInvariant(), port)
            : null;
}
