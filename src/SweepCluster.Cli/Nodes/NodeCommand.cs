using System.CommandLine;
using System.Net;
using Microsoft.Extensions.Logging;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Monitoring;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Security;
using SweepCluster.Web;

namespace SweepCluster.Cli.Nodes;

/// <summary><c>sweep node</c>. It exits with 0 when it is asked to stop, and with 1 when joining again would not help.</summary>
internal sealed partial class NodeCommand
{
    private static readonly TimeSpan CertificateNotice = TimeSpan.FromDays(30);

    private readonly NodeSettings nodeSettings = new();
    private readonly LeavingSettings leavingSettings = new();
    private readonly LogSettings logSettings = new();
    private readonly PbmSettings pbmSettings = new(PbmAdapter.BuiltIn);

    public static Command Create()
    {
        var node = new NodeCommand();
        var command = new Command("node", "Run a node of a cluster, until SIGTERM or Ctrl-C makes it leave.");
        command.With(
            [.. node.nodeSettings.Options, .. node.leavingSettings.Options, .. node.logSettings.Options, .. node.pbmSettings.Options]);
        command.SetAction(node.ExecuteAsync);
        return command;
    }

    private async Task<int> ExecuteAsync(ParseResult parsed, CancellationToken stop)
    {
        var (options, api) = nodeSettings.Read(parsed);
        using var pbm = pbmSettings.Claim(parsed);
        options = pbm?.Configure(options) ?? options;
        var leaving = leavingSettings.Read(parsed, options.Roles);
        using var logs = logSettings.Create(parsed);
        var log = logs.CreateLogger<NodeCommand>();
        var node = new SweepNode(options, logs);

        // The API starts first and stops last: a taken port then disturbs no cluster, and probes answer while the node leaves.
        await using (var server = await new WebExtension(node, api).ServeAsync(logs, CancellationToken.None))
        await using (node)
        {
            await node.StartAsync(CancellationToken.None);
            if (pbm is not null)
            {
                pbm.Start(node);
                node.Restarted += (_, _) => pbm.Start(node);
                LogPbm(log, pbm.Address);
            }

            var roles = options.Roles.ToString().ToLowerInvariant().Replace(", ", " and ", StringComparison.Ordinal);
            LogListening(log, node.Address, roles, server.Url);
            if (options.Roles.HasFlag(NodeRoles.Coordinator))
            {
                LogDashboard(log, server.DashboardUrl);
            }

            WarnOfRisks(log, options, api);
            var due = leaving.UntilDueAsync(node, stop);
            await Task.WhenAny(node.Stopped, due);
            if (due.IsCompletedSuccessfully)
            {
                LogLeaving(log, due.Result);
            }
            else if (!stop.IsCancellationRequested)
            {
                // The node has logged why it gave up.
                return ExitCode.Failed;
            }
        }

        LogLeft(log);
        return ExitCode.Done;
    }

    private static void WarnOfRisks(ILogger log, NodeOptions options, ApiOptions api)
    {
        if (!Loopback.Is(options.Host) && IPAddress.IsLoopback(api.Address))
        {
            LogLoopbackOnly(log, options.Host, api.Address);
        }

        if (api.Certificate is null && !IPAddress.IsLoopback(api.Address))
        {
            LogInsecure(log);
        }

        if (api.Certificate?.NotAfter is { } expiry && expiry < DateTime.Now + CertificateNotice)
        {
            LogExpiry(log, expiry);
        }
    }

    [LoggerMessage(LogLevel.Information, "Listening at {Address} as {Roles}. The API is at {Api}")]
    private static partial void LogListening(ILogger log, string address, string roles, string api);

    [LoggerMessage(LogLevel.Information, "The dashboard is at {Url}")]
    private static partial void LogDashboard(ILogger log, string url);

    [LoggerMessage(LogLevel.Information, "pbm can connect at {Address}")]
    private static partial void LogPbm(ILogger log, string address);

    [LoggerMessage(
        LogLevel.Warning,
        "The node is named {Host} but listens on {Address}, which no other machine can reach. To let them in, give --bind 0.0.0.0.")]
    private static partial void LogLoopbackOnly(ILogger log, string host, IPAddress address);

    [LoggerMessage(LogLevel.Warning, "There is no TLS: anyone who can reach this node can read its sweeps and control the cluster.")]
    private static partial void LogInsecure(ILogger log);

    [LoggerMessage(LogLevel.Warning, "The certificate expires on {Expiry:yyyy-MM-dd}. Renew it with 'sweep certs'.")]
    private static partial void LogExpiry(ILogger log, DateTime expiry);

    [LoggerMessage(LogLevel.Information, "{Reason}, so this node is leaving.")]
    private static partial void LogLeaving(ILogger log, string reason);

    [LoggerMessage(LogLevel.Information, "Left the cluster.")]
    private static partial void LogLeft(ILogger log);
}
