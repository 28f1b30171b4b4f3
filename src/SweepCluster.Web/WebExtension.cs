using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Logging;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Web.Compatibility;
using SweepCluster.Web.Dashboard;
using SweepCluster.Web.Results;
using SweepCluster.Web.Uploads;

namespace SweepCluster.Web;

/// <summary>Adds the dashboard, and the routes that take and give files, to a node's HTTP API.</summary>
internal sealed class WebExtension : IApiExtension
{
    private readonly SweepNode node;
    private readonly ApiOptions options;
    private readonly FileLinks links;
    private readonly FileRoutes files;
    private readonly ViewRoutes views;
    private readonly FigureRoute figures;

    public WebExtension(SweepNode node, ApiOptions options)
    {
        var results = new ResultStore(node.Service, node.Options.Threads);
        var pages = new ResultPages(node.OwnService, results);
        this.node = node;
        this.options = options;
        links = new(options.Token, TimeProvider.System);
        files = new(node.Service, results, links);
        views = new(node.Service, pages, links);
        figures = new(views, pages);
    }

    /// <summary>How long it is since an open dashboard last asked for news, or null if none ever has.</summary>
    public TimeSpan? SinceLastWatched => views.SinceLastAsked;

    /// <summary>Starts the node's API with this extension.</summary>
    /// <exception cref="SweepServiceException">The port is taken, or the address is not this machine's.</exception>
    public Task<ApiServer> ServeAsync(ILoggerFactory? logs = null, CancellationToken cancellation = default)
    {
        UploadFolder.ClearAbandoned();
        return ApiServer.StartAsync(node, options, this, logs, cancellation);
    }

    public bool NeedsNoToken(HttpRequest request) =>
        PageRoutes.Serves(request.Path) || (links.NeedPasses && request.Path.StartsWithSegments($"/{FileLinks.Root}"));

    public void Map(IEndpointRouteBuilder routes)
    {
        PageRoutes.Map(routes, options);
        views.Map(routes);
        figures.Map(routes);
        files.Map(routes);
        DialogRoutes.Map(routes);
    }

    public Task<Submission> ReadFormAsync(HttpRequest request, SweepOptions options) => SpecForm.ReadAsync(request, options);
}
