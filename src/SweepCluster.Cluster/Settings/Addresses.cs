using System.Globalization;
using Akka.Actor;

namespace SweepCluster.Cluster.Settings;

/// <summary>Converts between Akka's addresses and <c>host:port</c>, which is all that a user sees.</summary>
internal static class Addresses
{
    public static string Show(Address address) => $"{address.Host}:{address.Port}";

    /// <summary>The address of another node, which speaks the same protocol as this one.</summary>
    public static Address Beside(Address self, string text) =>
        Split(text) is var (host, port)
            ? new(self.Protocol, self.System, host, port)
            : throw new FormatException($"'{text}' is no address.");

    /// <summary>The host and port of <c>host:port</c>, or null if the text is not of that form.</summary>
    public static (string Host, int Port)? Split(string text)
    {
        var colon = text.LastIndexOf(':');
        if (colon <= 0 || Uri.CheckHostName(text[..colon]) == UriHostNameType.Unknown)
        {
            return null;
        }

        var isNumber = ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var port);
        return isNumber && port > 0 ? (text[..colon].ToLowerInvariant(), port) : null;
    }
}
