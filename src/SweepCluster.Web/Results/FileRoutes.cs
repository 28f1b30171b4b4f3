using System.IO.Compression;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Microsoft.Net.Http.Headers;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Operating;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Jobs;
using SweepCluster.Reports.Files;
using SweepCluster.Reports.Text;
using SweepCluster.Web.Sharing;

namespace SweepCluster.Web.Results;

/// <summary>Serves the output files of a finished sweep. The code that fills a results folder writes them into the response.</summary>
internal sealed class FileRoutes(ISweepService service, ResultStore store, FileLinks links)
{
    /// <summary>A report holds its users' text and shares the dashboard's origin, so nothing in it may run or load.</summary>
    private const string Policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'";

    private const int BufferBytes = 64 << 10;

    public void Map(IEndpointRouteBuilder routes)
    {
        var api = routes.MapGroup($"{SweepRoutes.Root}sweeps/{{id}}");
        api.MapGet("files/{**name}", SendFileAsync);
        api.MapGet("files.zip", SendArchiveAsync);
        if (links.NeedPasses)
        {
            var linked = routes.MapGroup($"{FileLinks.Root}/{{pass}}/{{id}}");
            linked.MapGet("files/{**name}", context => SendFileAsync(Admit(context)));
            linked.MapGet("files.zip", context => SendArchiveAsync(Admit(context)));
        }
    }

    private static string TypeOf(string name) => Path.GetExtension(name) switch
    {
        ".html" => "text/html; charset=utf-8",
        ".json" => "application/json; charset=utf-8",
        ".csv" => "text/csv; charset=utf-8",
        ".svg" => "image/svg+xml",
        _ => "application/octet-stream",
    };

    /// <summary>The writers are synchronous, and a file may be too large to hold, so each response has a thread.</summary>
    private static Task StreamAsync(HttpContext context, string type, Action<Stream> write)
    {
        context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        context.Response.ContentType = type;
        context.Response.Headers.ContentSecurityPolicy = Policy;
        return OwnThread.RunAsync(() =>
        {
            var body = new BufferedStream(context.Response.Body, BufferBytes);
            write(body);
            body.Flush();
        });
    }

    private static void WriteArchive(Stream stream, List<OutputFile> files)
    {
        // After a fault the archive is left without its directory, so that nobody takes a part of it for the whole.
        var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        foreach (var file in files)
        {
            using var entry = archive.CreateEntry(file.Name, CompressionLevel.Fastest).Open();
            file.Write(entry);
        }

        archive.Dispose();
    }

    private HttpContext Admit(HttpContext context) => links.Admits((string)context.GetRouteValue("pass")!, context.Id()!)
        ? context
        : throw new BadHttpRequestException(
            "This link is wrong or has expired. Open the file from the dashboard again.", StatusCodes.Status403Forbidden);

    /// <summary>With no name, the answer is the list of names. A name is only compared with those, and never reaches a disk.</summary>
    private async Task SendFileAsync(HttpContext context)
    {
        var (sweep, files) = await FilesAsync(context);
        string[] names = [.. files.Select(file => file.Name).Order(StringComparer.Ordinal)];
        if (context.GetRouteValue("name") is not string name)
        {
            await context.Response.WriteAsJsonAsync(names, ApiJson.Default.StringArray, cancellationToken: context.RequestAborted);
            return;
        }

        var found = files.Find(file => file.Name == name)
            ?? throw new SweepServiceException(SweepError.NotFound, $"Sweep {sweep.Id} has no file '{name}'.{Suggestion.For(name, names)}");
        await StreamAsync(context, TypeOf(name), found.Write);
    }

    private async Task SendArchiveAsync(HttpContext context)
    {
        var (sweep, files) = await FilesAsync(context);
        var attachment = new ContentDispositionHeaderValue("attachment");
        attachment.SetHttpFileName($"{FileNames.Slug(sweep.Name ?? "", SweepText.ShortId(sweep.Id))}.results.zip");
        context.Response.Headers.ContentDisposition = attachment.ToString();
        await StreamAsync(context, "application/zip", stream => WriteArchive(stream, files));
    }

    private async Task<(SweepStatus Sweep, List<OutputFile> Files)> FilesAsync(HttpContext context)
    {
        var sweep = await service.StatusAsync(context.Id()!, context.RequestAborted);
        var finished = await store.GetAsync(sweep, context.RequestAborted);
        var needsNodes = context.GetRouteValue("name") is null or RunRecord.FileName;
        var record = new RunRecord(sweep, needsNodes ? await service.NodesAsync(context.RequestAborted) : []);
        return (sweep, [.. finished.Files, new(RunRecord.FileName, record.Write)]);
    }
}
