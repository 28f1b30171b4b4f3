using System.CommandLine;
using System.Net;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Running;
using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Hosting;

namespace SweepCluster.Cli.Clusters;

/// <summary>The options that send a run to a cluster, or let a local run be watched like one.</summary>
/// <remarks>Neither is read from the environment, where it would change what every plain <c>sweep run</c> does.</remarks>
internal sealed class RunPlace(ComputeSettings compute)
{
    private readonly ClientSettings _client = new();

    private readonly Option<string> _cluster = new("--cluster")
    {
        Description = "Run it on a cluster: the API of one or more coordinator nodes.",
        HelpName = ClientSettings.UrlsName,
    };

    private readonly Option<int?> _apiPort = WholeNumber.Option(
        "--api-port", "Serve the API on this loopback port, for 'sweep status' and the like.", 0, IPEndPoint.MaxPort, "PORT");

    public IEnumerable<Option> Options => [_apiPort, _cluster, .. _client.AccessOptions];

    /// <summary>Null for a local run. An option that would have no effect is refused.</summary>
    public ApiClient? Connect(ParseResult parsed)
    {
        var urls = parsed.GetValue(_cluster);
        var idle = urls is null ? _client.AccessOptions : [_apiPort, compute.Threads, compute.Width];
        if (idle.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } given)
        {
            throw CommandException.BadInput(urls is null
                ? $"{given.Name} goes with --cluster."
                : $"{given.Name} is for a run on this machine. On a cluster, give it to 'sweep node'.");
        }

        return urls is null ? null : _client.Connect(parsed, urls, follows: true);
    }

    /// <summary>Null unless the API was asked for, in which case alone ASP.NET Core is loaded.</summary>
    public Task<IAsyncDisposable?> ServeAsync(ParseResult parsed, SweepNode node, CancellationToken cancellation) =>
        parsed.GetValue(_apiPort) is { } port ? StartAsync(node, port, cancellation) : Task.FromResult<IAsyncDisposable?>(null);

    public static async Task RunAsync(ApiClient cluster, SpecRun run, ResultsFolder folder, CancellationToken cancellation)
    {
        try
        {
            var delivery = await run.CompleteAsync(cluster, cancellation);
            await delivery.WriteAsync(folder, cancellation);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested && run.Latest is { } status)
        {
            throw CommandException.Interrupted(
                "The sweep goes on without this command. Run it again to follow the sweep, " +
                $"or end the sweep with 'sweep cancel {Cluster.Operating.SweepText.ShortId(status.Id)}'.");
        }
    }

    private static async Task<IAsyncDisposable?> StartAsync(SweepNode node, int port, CancellationToken cancellation)
    {
        var server = await ApiServer.StartAsync(node, new(port), cancellation: cancellation);
        Output.Note($"Watch it with 'sweep status --cluster {server.Url}'.");
        return server;
    }
}
