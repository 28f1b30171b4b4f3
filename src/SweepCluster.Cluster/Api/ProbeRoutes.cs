using System.Diagnostics;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SweepCluster.Cluster.Hosting;

namespace SweepCluster.Cluster.Api;

/// <summary>What supervisors and monitors ask of every node.</summary>
internal static class ProbeRoutes
{
    private const string Health = "/healthz";
    public const string Readiness = "/readyz";

    private static readonly string[] Methods = [HttpMethods.Get, HttpMethods.Head];

    public static bool IsProbe(PathString path) => path.Value is Health or Readiness;

    public static void MapProbes(this IEndpointRouteBuilder routes, SweepNode node, ApiGuard guard, PrometheusMetrics metrics)
    {
        var readiness = new SharedReadiness(node);
        routes.MapMethods(Health, Methods, context => WriteAsync(context, StatusCodes.Status200OK, "ok"));
        routes.MapMethods(Readiness, Methods, async context =>
        {
            if (await readiness.WhyNotAsync() is not { } reason)
            {
                await WriteAsync(context, StatusCodes.Status200OK, "ready");
                return;
            }

            // The reason can name the database, which is not for strangers.
            var isAdmitted = guard.Refusal(context.Request) is null;
            await WriteAsync(context, StatusCodes.Status503ServiceUnavailable, isAdmitted ? reason : "not ready");
        });
        routes.MapGet("/metrics", context =>
        {
            context.Response.ContentType = PrometheusMetrics.ContentType;
            return context.Response.WriteAsync(metrics.Scrape());
        });
    }

    private static Task WriteAsync(HttpContext context, int status, string text)
    {
        context.Response.StatusCode = status;
        context.Response.ContentType = "text/plain; charset=utf-8";
        return context.Response.WriteAsync(text + "\n");
    }

    /// <summary>Anyone may probe, so probes share one check and cannot be used to flood the database.</summary>
    private sealed class SharedReadiness(SweepNode node)
    {
        private static readonly TimeSpan Freshness = TimeSpan.FromMilliseconds(200);

        private readonly Lock gate = new();
        private Task<string?>? check;
        private long started;

        public Task<string?> WhyNotAsync()
        {
            lock (gate)
            {
                if (check is null || (check.IsCompleted && Stopwatch.GetElapsedTime(started) > Freshness))
                {
                    check = node.WhyNotReadyAsync();
                    started = Stopwatch.GetTimestamp();
                }

                return check;
            }
        }
    }
}
