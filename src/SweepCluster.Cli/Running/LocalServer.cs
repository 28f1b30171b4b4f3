using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Web;

namespace SweepCluster.Cli.Running;

/// <summary>The API and the dashboard of a local run.</summary>
internal sealed class LocalServer(ApiServer server, WebExtension web, bool showsDashboard) : IAsyncDisposable
{
    /// <summary>An open page asks for news more often than this, even from a tab in the background.</summary>
    private static readonly TimeSpan Unwatched = TimeSpan.FromSeconds(20);

    public static async Task<LocalServer> StartAsync(SweepNode node, ApiOptions api, bool showsDashboard, CancellationToken cancellation)
    {
        var web = new WebExtension(node, api);
        var server = await web.ServeAsync(cancellation: cancellation);
        Output.Note(
            showsDashboard ? $"The dashboard is at {server.DashboardUrl}" : $"Watch it with 'sweep status --cluster {server.Url}'.");
        return new(server, web, showsDashboard);
    }

    /// <summary>
    /// Keeps the dashboard up once the results are written: in a terminal until Ctrl-C, and in a script only while a page is open.
    /// Ctrl-C is then no interruption, so this never throws.
    /// </summary>
    public async Task LingerAsync(CancellationToken cancellation)
    {
        if (!IsWanted())
        {
            return;
        }

        var orClose = Output.ErrorIsTerminal ? "" : " or close it";
        Output.Note($"The dashboard stays at {server.DashboardUrl} until you press Ctrl-C{orClose}.");
        while (IsWanted() && !cancellation.IsCancellationRequested)
        {
            await Task.Delay(TimeSpan.FromSeconds(1), cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public ValueTask DisposeAsync() => server.DisposeAsync();

    private bool IsWanted() => showsDashboard && (Output.ErrorIsTerminal || web.SinceLastWatched < Unwatched);
}
