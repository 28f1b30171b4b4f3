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

    private readonly Option<string> publicUrlOption = new("--public-url")
    {
        Description = "The address at which a reverse proxy serves --api-port.",
        HelpName = ClientSettings.UrlsName,
    };

    public IEnumerable<Option> Options => [.. WatchOptions, clusterOption, .. client.AccessOptions];

    private IEnumerable<Option> WatchOptions => [dashboardOption, apiPortOption, publicUrlOption, .. pbm.Options];

    /// <summary>Returns null for a local run. An option that would have no effect is refused.</summary>
    public ApiClient? Connect(ParseResult parsed)
    {
        var urls = parsed.GetValue(clusterOption);
        var unused = urls is null ? client.AccessOptions : [.. WatchOptions, compute.Threads, compute.Width];
        if (unused.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } given)
        {
            throw CommandException.BadInput(urls is null
                ? $"{given.Name} goes with --cluster."
                : $"{given.Name} is for a run on this machine. On a cluster, give it to 'sweep node'.");
        }

        if (ReadPublicUrls(parsed).Length > 0 && parsed.GetValue(apiPortOption) is null)
        {
            throw CommandException.BadInput($"{publicUrlOption.Name} goes with {apiPortOption.Name}, the port that the proxy calls.");
        }

        return urls is null ? null : client.Connect(parsed, urls, follows: true);
    }

    /// <summary>Returns null unless the API or the dashboard was asked for, so that a plain run never loads ASP.NET Core.</summary>
    public async Task<LocalServer?> ServeAsync(ParseResult parsed, SweepNode node, CancellationToken cancellation)
    {
        var port = parsed.GetValue(apiPortOption);
        var showsDashboard = parsed.GetValue(dashboardOption);
        return port is null && !showsDashboard
            ? null
            : await LocalServer.StartAsync(node, new(port ?? 0) { PublicUrls = ReadPublicUrls(parsed) }, showsDashboard, cancellation);
    }

    private Uri[] ReadPublicUrls(ParseResult parsed) =>
        parsed.GetValue(publicUrlOption) is { } text ? new SettingValue(text, publicUrlOption.Name).Urls() : [];
}
