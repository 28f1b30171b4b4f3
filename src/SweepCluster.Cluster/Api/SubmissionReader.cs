using System.Text.Json;
using Microsoft.AspNetCore.Http;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Api;

/// <summary>Reads a <c>POST /sweeps</c>, whose body is a job or, if the server has an extension, a form with a spec.</summary>
/// <param name="room">The bytes of heap that the node has for sweeps.</param>
internal sealed class SubmissionReader(Intake intake, IApiExtension? extension, long room)
{
    private const string Form = "multipart/form-data";

    /// <param name="submit">It runs in the request's turn, since checking a job takes memory too.</param>
    public async Task<SweepStatus> ReadAsync(HttpRequest request, Func<Submission, Task<SweepStatus>> submit)
    {
        var type = request.ContentType?.Split(';')[0].Trim().ToLowerInvariant();
        if (type != SweepRoutes.Protobuf && (type != Form || extension is null))
        {
            var form = extension is null ? "" : $" Or send the spec and its files as {Form}.";
            throw new BadHttpRequestException(
                $"A job must be sent as {SweepRoutes.Protobuf}. `sweep submit` makes one from a spec.{form}",
                StatusCodes.Status415UnsupportedMediaType);
        }

        // The parameters are checked first, so that nobody sends a large body only to learn of a slip in them.
        var asked = ReadParameters(request);
        asked.Check();
        async Task<SweepStatus> ReadAndSubmitAsync()
        {
            var sent = type == Form ? await extension!.ReadFormAsync(request, asked.Options) : await ReadJobAsync(request, asked.Options);
            return await submit(asked with { Job = sent.Job, User = sent.User, Inputs = sent.Inputs });
        }

        try
        {
            return await intake.ReadAsync(request.HttpContext, Limits.JobBytes, ReadAndSubmitAsync);
        }
        catch (BadHttpRequestException error) when (error.StatusCode == StatusCodes.Status413PayloadTooLarge && type == Form)
        {
            throw new BadHttpRequestException(
                $"A spec and its files may take {Limits.JobBytes >> 20} MiB together. Gzip the data, or use `sweep submit`, "
                + "which reads them on your own machine.",
                error.StatusCode);
        }
    }

    private static Submission ReadParameters(HttpRequest request)
    {
        request.AllowOnly("name", "owner", "priority", "keep_label", "tile_points", "prune", "share");
        var defaults = new SweepOptions();
        var options = new SweepOptions
        {
            TilePoints = request.Query("tile_points", defaults.TilePoints, "a whole number"),
            Prune = request.Query("prune", defaults.Prune, "true or false"),
            Share = request.Query("share", defaults.Share, "true or false"),
        };
        if (options.TilePoints <= 0)
        {
            throw new BadHttpRequestException("A tile must have at least one point.");
        }

        return new(ReadOnlyMemory<byte>.Empty, options)
        {
            Name = request.Text("name"),
            Owner = request.Text("owner"),
            Priority = request.Query.ContainsKey("priority") ? request.Query("priority", 0, "a whole number") : null,
            KeepsLabel = request.Query("keep_label", false, "true or false"),
        };
    }

    private static SubmissionSource ReadSource(HttpRequest request)
    {
        if (request.Headers[SubmissionSource.Header] is not [{ } header, ..])
        {
            return new(null, []);
        }

        try
        {
            var source = JsonSerializer.Deserialize(header, ApiJson.Default.SubmissionSource);
            var isWhole = source?.Inputs?.All(input => input is { Path: not null, Sha256: not null }) == true;
            return isWhole ? source! : throw new JsonException();
        }
        catch (JsonException)
        {
            throw new BadHttpRequestException($"The header {SubmissionSource.Header} is not as `sweep submit` writes it.");
        }
    }

    private async Task<Submission> ReadJobAsync(HttpRequest request, SweepOptions options)
    {
        var source = ReadSource(request);
        if (MemoryNeed.OfJob(request.Body.Length).WhyTooLarge(room, threads: 0) is { } reason)
        {
            throw new SweepServiceException(SweepError.Invalid, reason);
        }

        var job = new byte[request.Body.Length];
        await request.Body.ReadExactlyAsync(job, request.HttpContext.RequestAborted);
        return new(job, options) { User = source.User, Inputs = source.Inputs };
    }
}
