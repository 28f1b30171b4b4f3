using System.CommandLine;
using System.Net;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Settings;

namespace SweepCluster.Cli.Monitoring;

/// <summary>The option of each command that hosts Petabridge.Cmd. A build without the adapter has no such option.</summary>
internal sealed class PbmSettings(PbmAdapter? adapter)
{
    private readonly Setting port = new(
        "--pbm-port", "PORT", $"The loopback port for pbm. [default: the first free one from {adapter?.UsualPort}]");

    public IEnumerable<Option> Options => adapter is null ? [] : [port.Option];

    /// <summary>Claims the port. Returns null in a build without the adapter.</summary>
    public PbmServer? Claim(ParseResult parsed)
    {
        if (adapter is null)
        {
            return null;
        }

        if (port.Read(parsed) is not { } given)
        {
            return new(adapter, PbmPort.FirstFreeFrom(adapter.UsualPort));
        }

        return PbmPort.TryClaim(given.Number(0, IPEndPoint.MaxPort)) is { } claimed
            ? new(adapter, claimed)
            : throw CommandException.BadInput($"Cannot listen for pbm on 127.0.0.1:{given.Text}. Give {given.Source} a port that is free.");
    }
}
