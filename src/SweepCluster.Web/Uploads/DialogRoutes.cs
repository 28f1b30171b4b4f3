using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Service;
using SweepCluster.Inputs;
using SweepCluster.Inputs.Examples;
using SweepCluster.Inputs.Text;
using SweepCluster.Web.Sharing;

namespace SweepCluster.Web.Uploads;

/// <summary>What the dashboard asks before it submits: which files a spec needs, and which examples there are.</summary>
internal static class DialogRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        // A parsed spec takes many times its own size, so one is read at a time.
        var turn = new SemaphoreSlim(1);
        routes.MapPost("dashboard/needs", context => SendNeedsAsync(context, turn));
        routes.MapGet("dashboard/examples", SendExamplesAsync);
    }

    /// <summary>The body is the spec, and the parameter <c>name</c> is the name of its file.</summary>
    private static async Task SendNeedsAsync(HttpContext context, SemaphoreSlim turn)
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = TextFile.MaxBytes;
        var name = context.Request.Text("name") ?? throw new BadHttpRequestException("The parameter name is missing.");
        await turn.WaitAsync(context.RequestAborted);
        try
        {
            using var spec = new MemoryStream();
            await context.Request.Body.CopyToAsync(spec, context.RequestAborted);
            var needs = await OwnThread.RunAsync(() => SpecNeeds.Of(TextFile.Decode(name, spec.ToArray())));
            await context.Response.WriteAsJsonAsync(needs, DialogJson.Default.SpecNeeds, cancellationToken: context.RequestAborted);
        }
        catch (InputException fault)
        {
            var place = fault.Place;
            var body = new ApiError(fault.Message) { File = name, Line = place.Line, Column = place.Column, Cause = fault.Cause };
            throw new RefusedRequestException(StatusCodes.Status400BadRequest, body);
        }
        finally
        {
            turn.Release();
        }
    }

    private static Task SendExamplesAsync(HttpContext context) => context.Response.WriteAsJsonAsync(
        [.. Example.All.Select(ExampleView.Of)], DialogJson.Default.ExampleViewArray, cancellationToken: context.RequestAborted);
}

/// <param name="Files">The spec first. The page submits them as it would a user's.</param>
internal sealed record ExampleView(string Name, string About, bool IsSimulation, IReadOnlyList<ExampleFile> Files)
{
    public static ExampleView Of(Example example) => new(
        example.Name,
        example.About,
        example.Command == "simulate",
        [.. example.Files.Select(name => new ExampleFile(name, Example.Read(name)))]);
}

internal sealed record ExampleFile(string Name, byte[] Bytes);

/// <summary>The JSON between the dashboard and its own node. It is no part of the API, and may change with any release.</summary>
[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
[JsonSerializable(typeof(SpecNeeds))]
[JsonSerializable(typeof(ExampleView[]))]
internal sealed partial class DialogJson : JsonSerializerContext;
