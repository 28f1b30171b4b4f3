using System.CommandLine;
using System.Net;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Monitoring;
using SweepCluster.Cli.Settings;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Hosting;

namespace SweepCluster.Cli.Running;

/// <summary>The options that send a run to a cluster, or let a local run be watched like one.</summary>
/// <remarks>None is read from the environment, where it would change what every plain <c>sweep run</c> does.</remarks>
internal sealed class ClusterSettings(ComputeSettings compute, PbmSettings pbm)
{
    private readonly ClientSettings client = new();

    private readonly Option<string> clusterOption = new("--cluster")
    {
        Description = "Run it on a cluster: the API of one or more coordinator nodes.",
        HelpName = ClientSettings.UrlsName,
    };

    private readonly Option<int?> apiPortOption = WholeNumber.Option(
        "--api-port", "Serve the API on this loopback port, for 'sweep status' and the like.", 0, IPEndPoint.MaxPort, "PORT");

    private readonly Option<bool> dashboardOption = new("--dashboard")
    {
        Description = "Serve the dashboard on loopback, at --api-port or a free port, and print its address.",
    };

    public IEnumerable<Option> Options => [dashboardOption, apiPortOption, .. pbm.Options, clusterOption, .. client.AccessOptions];

    /// <summary>Returns null for a local run. An option that would have no effect is refused.</summary>
    public ApiClient? Connect(ParseResult parsed)
    {
        var urls = parsed.GetValue(clusterOption);
        var unused = urls is null ? client.AccessOptions : [dashboardOption, apiPortOption, .. pbm.Options, compute.Threads, compute.Width];
        if (unused.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } given)
        {
            throw CommandException.BadInput(urls is null
                ? $"{given.Name} goes with --cluster."
                : $"{given.Name} is for a run on this machine. On a cluster, give it to 'sweep node'.");
        }

        return urls is null ? null : client.Connect(parsed, urls, follows: true);
    }

    /// <summary>Returns null unless the API or the dashboard was asked for, so that a plain run never loads ASP.NET Core.</summary>
    public async Task<LocalServer?> ServeAsync(ParseResult parsed, SweepNode node, CancellationToken cancellation)
    {
        var port = parsed.GetValue(apiPortOption);
        var showsDashboard = parsed.GetValue(dashboardOption);
        return port is null && !showsDashboard ? null : await LocalServer.StartAsync(node, port ?? 0, showsDashboard, cancellation);
    }
}
