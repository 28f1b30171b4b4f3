using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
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
        var intake = new Intake(new() { Turns = 1 });
        routes.MapPost("dashboard/needs", context => SendNeedsAsync(context, intake));
        routes.MapGet("dashboard/examples", SendExamplesAsync);
    }

    /// <summary>The body is the spec, and the parameter <c>name</c> is the name of its file.</summary>
    private static async Task SendNeedsAsync(HttpContext context, Intake intake)
    {
        var name = context.Request.Text("name") ?? throw new BadHttpRequestException("The parameter name is missing.");
        SpecNeeds ReadNeeds()
        {
            var spec = new byte[context.Request.Body.Length];
            context.Request.Body.ReadExactly(spec);
            return SpecNeeds.Of(TextFile.Decode(name, spec));
        }

        try
        {
            var needs = await intake.ReadAsync(context, TextFile.MaxBytes, () => OwnThread.RunAsync(ReadNeeds));
            await context.Response.WriteAsJsonAsync(needs, DialogJson.Default.SpecNeeds, cancellationToken: context.RequestAborted);
        }
        catch (InputException fault)
        {
            var place = fault.Place;
            var body = new ApiError(fault.Message) { File = name, Line = place.Line, Column = place.Column, Cause = fault.Cause };
            throw new RefusedRequestException(StatusCodes.Status400BadRequest, body);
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
