using System.Globalization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Operating;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Api;

/// <summary>The routes under <c>/api/v1</c>: the operator commands, and what a client needs to run a sweep.</summary>
internal static class SweepRoutes
{
    public const string Root = "api/v1/";
    public const string Protobuf = "application/x-protobuf";

    /// <summary>Jobs that are read at once, which bounds the memory that they take. Others wait their turn.</summary>
    private const int Uploads = 4;

    public static void MapSweeps(this IEndpointRouteBuilder routes, SweepNode node)
    {
        var api = routes.MapGroup(Root);
        if (!node.Options.Roles.HasFlag(NodeRoles.Coordinator))
        {
            api.Map(
                "{**route}",
                context => ErrorResponses.WriteAsync(context, StatusCodes.Status421MisdirectedRequest, TextInterface.WorkerOnly));
            return;
        }

        foreach (var command in OperatorCommands.All)
        {
            api.MapMethods(command.Route, [command.Steers ? HttpMethods.Post : HttpMethods.Get], async context =>
                await WriteAsync(context, await command.RunAsync(node.Service, context.Id(), context.RequestAborted)));
        }

        var uploads = new SemaphoreSlim(Uploads);
        api.MapPost("sweeps", context => SubmitAsync(context, node.Service, uploads));
        api.MapGet("sweeps/{id}/wait", context => WaitAsync(context, node.Service));
        api.MapGet("sweeps/{id}/job", context => WriteAsync(context, node.Service.JobAsync(context.Id()!, context.RequestAborted)));
        api.MapGet("sweeps/{id}/tally", context => WriteAsync(context, node.Service.TallyAsync(context.Id()!, context.RequestAborted)));
    }

    private static async Task SubmitAsync(HttpContext context, ISweepService service, SemaphoreSlim uploads)
    {
        var request = context.Request;
        var defaults = new SweepOptions();
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = Limits.JobBytes;
        if (!string.Equals(request.ContentType?.Split(';')[0].Trim(), Protobuf, StringComparison.OrdinalIgnoreCase))
        {
            throw new BadHttpRequestException(
                $"A job must be sent as {Protobuf}. `sweep submit` makes one from a spec.", StatusCodes.Status415UnsupportedMediaType);
        }

        request.AllowOnly("tile_points", "prune", "share");
        var options = new SweepOptions
        {
            TilePoints = request.Query("tile_points", defaults.TilePoints, "a whole number"),
            Prune = request.Query("prune", defaults.Prune, "true or false"),
            Share = request.Query("share", defaults.Share, "true or false"),
        };
        await uploads.WaitAsync(context.RequestAborted);
        try
        {
            using var job = new MemoryStream();
            await request.Body.CopyToAsync(job, context.RequestAborted);
            var status = await service.SubmitAsync(job.GetBuffer().AsMemory(0, (int)job.Length), options, context.RequestAborted);
            await WriteAsync(context, SweepText.Detail(status));
        }
        finally
        {
            uploads.Release();
        }
    }

    private static async Task WaitAsync(HttpContext context, ISweepService service)
    {
        context.Request.AllowOnly("seconds");
        var longest = ClusterLimits.Patience.TotalSeconds;
        var seconds = context.Request.Query("seconds", longest, "a number");
        var patience = seconds >= 0
            ? TimeSpan.FromSeconds(Math.Min(seconds, longest))
            : throw new BadHttpRequestException("The parameter seconds must be 0 or more.");
        await WriteAsync(context, SweepText.Detail(await service.WaitAsync(context.Id()!, patience, context.RequestAborted)));
    }

    private static string? Id(this HttpContext context) => context.GetRouteValue("id") as string;

    /// <summary>A misspelt parameter is refused, since to ignore it would be to do something other than was asked.</summary>
    private static void AllowOnly(this HttpRequest request, params string[] names)
    {
        if (request.Query.Keys.Except(names).FirstOrDefault() is { } unknown)
        {
            throw new BadHttpRequestException($"There is no parameter '{unknown}'.{Suggestion.For(unknown, names)}");
        }
    }

    private static T Query<T>(this HttpRequest request, string name, T absent, string kind)
        where T : IParsable<T> => request.Query[name] switch
        {
            [] => absent,
            [var text] when T.TryParse(text, CultureInfo.InvariantCulture, out var value) => value,
            _ => throw new BadHttpRequestException($"The parameter {name} must be {kind}, given once."),
        };

    private static Task WriteAsync(HttpContext context, Reply reply)
    {
        var asText = context.Request.Headers.Accept == "text/plain";
        context.Response.ContentType = asText ? "text/plain; charset=utf-8" : "application/json; charset=utf-8";
        return context.Response.WriteAsync((asText ? reply.Text : reply.Json) + "\n", context.RequestAborted);
    }

    private static async Task WriteAsync(HttpContext context, Task<byte[]> fetching)
    {
        var bytes = await fetching;
        context.Response.ContentType = Protobuf;
        context.Response.ContentLength = bytes.Length;
        await context.Response.Body.WriteAsync(bytes, context.RequestAborted);
    }
}
