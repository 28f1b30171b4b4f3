using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Operating;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cluster.Api;

/// <summary>The routes under <c>/api/v1</c>: the operator commands, and what a client needs to run a sweep.</summary>
internal static class SweepRoutes
{
    public const string Root = "api/v1/";
    public const string Protobuf = "application/x-protobuf";

    public static void MapSweeps(this IEndpointRouteBuilder routes, SweepNode node, Intake intake, IApiExtension? extension)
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
            api.MapMethods(command.Route, [command.Method.Method], context => RunAsync(context, command, node.Service));
        }

        var reader = new SubmissionReader(intake, extension, node.Options.Room);
        api.MapPost("sweeps", context => SubmitAsync(context, node.Service, reader));
        api.MapGet("sweeps/{id}/wait", context => WaitAsync(context, node.Service));
        api.MapGet("sweeps/{id}/job", context => WriteAsync(context, node.Service.JobAsync(context.Id()!, context.RequestAborted)));
        api.MapGet("sweeps/{id}/tally", context => WriteAsync(context, node.Service.TallyAsync(context.Id()!, context.RequestAborted)));
    }

    private static async Task RunAsync(HttpContext context, OperatorCommand command, ISweepService service)
    {
        var options = context.Request.TextsOf([.. command.Options.Select(option => option.Name)]);
        await WriteAsync(context, await command.RunAsync(service, context.Id(), options, context.RequestAborted));
    }

    private static async Task SubmitAsync(HttpContext context, ISweepService service, SubmissionReader reader)
    {
        var status = await reader.ReadAsync(context.Request, submission => service.SubmitAsync(submission, context.RequestAborted));
        await WriteAsync(context, SweepText.Submitted(status));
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
