using System.Net;
using System.Net.Sockets;
using SweepCluster.Cli.Commands;

namespace SweepCluster.Cli.Monitoring;

/// <summary>A loopback port for Petabridge.Cmd that no other node of this machine will choose until this is disposed of.</summary>
internal sealed class PbmPort : IDisposable
{
    private const int MostTried = 1_000;

    /// <summary>
    /// Petabridge.Cmd opens the TCP port itself, some time after it was chosen. Holding the UDP port of the same number keeps a node
    /// that starts at the same moment from choosing it too.
    /// </summary>
    private readonly Socket claim;

    private PbmPort(Socket claim) => this.claim = claim;

    public int Number => ((IPEndPoint)claim.LocalEndPoint!).Port;

    public static PbmPort FirstFreeFrom(int first) =>
        Enumerable.Range(first, MostTried).Select(TryClaim).FirstOrDefault(port => port is not null)
        ?? throw CommandException.Failed($"No port from {first} to {first + MostTried - 1} is free for pbm. Give one as --pbm-port.");

    /// <summary>Null if the port is in use or claimed.</summary>
    public static PbmPort? TryClaim(int number)
    {
        var claim = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        try
        {
            claim.Bind(new IPEndPoint(IPAddress.Loopback, number));
            var port = new PbmPort(claim);
            using var trial = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            trial.Bind(new IPEndPoint(IPAddress.Loopback, port.Number));
            return port;
        }
        catch (SocketException)
        {
            claim.Dispose();
            return null;
        }
    }

    public void Dispose() => claim.Dispose();
}
