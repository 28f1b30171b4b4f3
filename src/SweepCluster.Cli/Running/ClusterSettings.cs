using System.CommandLine;
using System.Net;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Settings;
using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Hosting;

namespace SweepCluster.Cli.Running;

/// <summary>The options that send a run to a cluster, or let a local run be watched like one.</summary>
/// <remarks>Neither is read from the environment, where it would change what every plain <c>sweep run</c> does.</remarks>
internal sealed class ClusterSettings(ComputeSettings compute)
{
    private readonly ClientSettings client = new();

    private readonly Option<string> clusterOption = new("--cluster")
    {
        Description = "Run it on a cluster: the API of one or more coordinator nodes.",
        HelpName = ClientSettings.UrlsName,
    };

    private readonly Option<int?> apiPortOption = WholeNumber.Option(
        "--api-port", "Serve the API on this loopback port, for 'sweep status' and the like.", 0, IPEndPoint.MaxPort, "PORT");

    public IEnumerable<Option> Options => [apiPortOption, clusterOption, .. client.AccessOptions];

    /// <summary>Returns null for a local run. An option that would have no effect is refused.</summary>
    public ApiClient? Connect(ParseResult parsed)
    {
        var urls = parsed.GetValue(clusterOption);
        var unused = urls is null ? client.AccessOptions : [apiPortOption, compute.Threads, compute.Width];
        if (unused.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } given)
        {
            throw CommandException.BadInput(urls is null
                ? $"{given.Name} goes with --cluster."
                : $"{given.Name} is for a run on this machine. On a cluster, give it to 'sweep node'.");
        }

        return urls is null ? null : client.Connect(parsed, urls, follows: true);
    }

    /// <summary>Returns null unless the API was asked for, so that a plain run never loads ASP.NET Core.</summary>
    public Task<IAsyncDisposable?> ServeAsync(ParseResult parsed, SweepNode node, CancellationToken cancellation) =>
        parsed.GetValue(apiPortOption) is { } port ? StartAsync(node, port, cancellation) : Task.FromResult<IAsyncDisposable?>(null);

    private static async Task<IAsyncDisposable?> StartAsync(SweepNode node, int port, CancellationToken cancellation)
    {
        var server = await ApiServer.StartAsync(node, new(port), cancellation: cancellation);
        Output.Note($"Watch it with 'sweep status --cluster {server.Url}'.");
        return server;
    }
}
