using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Cluster.Api;

/// <summary>A node's HTTP API. Every node serves the probes and metrics, and a coordinator node also <c>/api/v1</c>.</summary>
public sealed partial class ApiServer : IAsyncDisposable
{
    private const int Connections = 1_000;

    private readonly WebApplication app;
    private readonly ApiGuard guard;
    private readonly PrometheusMetrics metrics;
    private readonly IApiExtension? extension;
    private readonly Uri? publicUrl;
    private readonly ILogger log;

    private ApiServer(SweepNode node, ApiOptions options, IApiExtension? extension, ILoggerFactory logs)
    {
        // The empty builder reads no file or ASPNETCORE_ variable, any of which could open a port that nobody asked for.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Listen(kestrel, options));
        builder.Services.AddRoutingCore().AddSingleton(logs).AddSingleton<IHostLifetime, OwnerLifetime>();
        app = builder.Build();
        guard = new(options, node.Options.Host);
        this.extension = node.Options.Roles.HasFlag(NodeRoles.Coordinator) ? extension : null;
        publicUrl = options.PublicUrls is [var first, ..] ? first : null;
        metrics = new(node.Metrics.Meter);
        log = logs.CreateLogger<ApiServer>();

        app.Use(AdmitAsync).UseRouting();
        app.MapProbes(node, guard, metrics);
        app.MapSweeps(node, new(options.Intake), this.extension);
        this.extension?.Map(app);
    }

    /// <summary>Such as <c>http://127.0.0.1:7480</c>.</summary>
    public string Url => app.Urls.First();

    /// <summary>Where users find the dashboard: behind a proxy, that is the proxy's address. It ends in a slash.</summary>
    internal string DashboardUrl => publicUrl?.AbsoluteUri ?? $"{Url}/";

    /// <summary>The node may be started before or after. Metrics count from now.</summary>
    /// <exception cref="SweepServiceException">The port is taken, or the address is not this machine's.</exception>
    public static Task<ApiServer> StartAsync(
        SweepNode node, ApiOptions options, ILoggerFactory? logs = null, CancellationToken cancellation = default) =>
        StartAsync(node, options, extension: null, logs, cancellation);

    internal static async Task<ApiServer> StartAsync(
        SweepNode node, ApiOptions options, IApiExtension? extension, ILoggerFactory? logs, CancellationToken cancellation)
    {
        var server = new ApiServer(node, options, extension, logs ?? NullLoggerFactory.Instance);
        try
        {
            await server.app.StartAsync(cancellation);
            return server;
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await server.DisposeAsync();
            throw new SweepServiceException(
                SweepError.Invalid,
                $"The API cannot listen on {new IPEndPoint(options.Address, options.Port)}: {error.GetBaseException().Message}. " +
                "Choose another --api-port, or an address of this machine.",
                error);
        }
    }

    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        await app.StopAsync(patience.Token);
        await app.DisposeAsync();
        metrics.Dispose();
    }

    private static void Listen(KestrelServerOptions kestrel, ApiOptions options)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxConcurrentConnections = Connections;
        kestrel.Limits.RequestHeadersTimeout = TimeSpan.FromSeconds(10);

        // The few routes that have a body worth reading raise this, through the intake.
        kestrel.Limits.MaxRequestBodySize = 1024;
        kestrel.Listen(options.Address, options.Port, listener =>
        {
            listener.Protocols = HttpProtocols.Http1;
            if (options.Certificate is not null)
            {
                listener.UseHttps(new HttpsConnectionAdapterOptions { ServerCertificate = options.Certificate });
            }
        });
    }

    /// <summary>Lets in only whom the guard admits, and gives every failure a status and a message.</summary>
    private async Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        var response = context.Response;
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers["Cross-Origin-Resource-Policy"] = "same-origin";
        var failure = ProbeRoutes.IsProbe(request.Path) ? null : guard.Refusal(request, extension?.NeedsNoToken(request) == true);
        try
        {
            if (failure is null)
            {
                await next(context);
                failure = response is { HasStarted: false, StatusCode: 404 or 405 }
                    ? (response.StatusCode, $"The API has no route for {request.Method} {request.Path}.")
                    : null;
            }
        }
        catch (RefusedRequestException refused)
        {
            await ErrorResponses.WriteAsync(context, refused.Status, refused.Body);
        }
        catch (Exception error) when (!response.HasStarted)
        {
            failure = context.RequestAborted.IsCancellationRequested ? null : Explain(error, request);
        }

        if (failure is var (status, message))
        {
            response.Headers.WWWAuthenticate = status == StatusCodes.Status401Unauthorized ? "Bearer" : null;

            // Kestrel may drop a connection whose body was not read, so the client must not send its next request on it.
            response.Headers.Connection = request.ContentLength > 0 || request.Headers.TransferEncoding.Count > 0 ? "close" : null;
            await ErrorResponses.WriteAsync(context, status, message);
        }
    }

    private (int Status, string Message) Explain(Exception error, HttpRequest request)
    {
        switch (error)
        {
            case SweepServiceException refused:
                return (ErrorResponses.StatusOf(refused.Error), refused.Message);
            case Microsoft.AspNetCore.Http.BadHttpRequestException bad:
                return (bad.StatusCode, bad.Message);
            case OperationCanceledException or ObjectDisposedException:
                return (StatusCodes.Status503ServiceUnavailable, "The node is stopping.");
            case var _ when Heap.Explain(error) is { } lack:
                return HttpMethods.IsPost(request.Method)
                    ? (StatusCodes.Status400BadRequest, $"The node cannot take this. {lack}")
                    : (StatusCodes.Status500InternalServerError, $"{lack} `sweep results` works out a sweep's files on your own machine.");
            default:
                LogFault(log, error, request.Method, request.Path);
                return (StatusCodes.Status500InternalServerError, "The node failed to serve the request. Its log says why.");
        }
    }

    [LoggerMessage(LogLevel.Error, "Failed to serve {Method} {Path}.")]
    private static partial void LogFault(ILogger log, Exception error, string method, PathString path);

    /// <summary>Whoever started the server stops it. The default lifetime would take over Ctrl-C and SIGTERM.</summary>
    private sealed class OwnerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
