using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using SweepCluster.Cluster.Security;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Api;

/// <summary>A cluster behind its HTTP API. A request goes to whichever node answers, and outlasts a failover.</summary>
public sealed class ApiClient : ISweepService, IDisposable
{
    private readonly Failover nodes;

    /// <exception cref="SetupException">A URL is wrong, or would expose the token.</exception>
    public ApiClient(ClientOptions options) => nodes = new(options);

    public Task<SweepStatus> SubmitAsync(ReadOnlyMemory<byte> job, SweepOptions options, CancellationToken cancellation = default) =>
        SubmitAsync(new Submission(job, options), cancellation);

    public Task<SweepStatus> SubmitAsync(Submission submission, CancellationToken cancellation = default)
    {
        var options = submission.Options;
        var query = $"tile_points={options.TilePoints}&prune={options.Prune}&share={options.Share}".ToLowerInvariant()
            + Parameter("name", submission.Name)
            + Parameter("owner", submission.Owner)
            + Parameter("priority", submission.Priority?.ToString(CultureInfo.InvariantCulture))
            + Parameter("keep_label", submission.KeepsLabel ? "true" : null);
        var source = new SubmissionSource(submission.User, submission.Inputs).ToHeader();
        var request = new ApiRequest(HttpMethod.Post, $"sweeps?{query}", submission.Job, source) { IsLarge = true };
        return ReadAsync(request, ApiJson.Default.SweepStatus, cancellation);
    }

    public Task<SweepStatus> StatusAsync(string id, CancellationToken cancellation = default) =>
        StatusAsync(HttpMethod.Get, id, "", cancellation);

    public async Task<SweepStatus> WaitAsync(string id, TimeSpan patience, CancellationToken cancellation = default)
    {
        var request = new ApiRequest(HttpMethod.Get, $"{Route(id)}/wait?seconds={patience.TotalSeconds:0.###}")
        {
            HeldSeconds = Math.Clamp(patience.TotalSeconds, 0, ClusterLimits.Patience.TotalSeconds),
        };
        return await ReadAsync(request, ApiJson.Default.SweepStatus, cancellation);
    }

    public async Task<IReadOnlyList<SweepStatus>> ListAsync(CancellationToken cancellation = default) =>
        await ReadAsync(new(HttpMethod.Get, "sweeps"), ApiJson.Default.SweepStatusArray, cancellation);

    public Task<SweepStatus> PauseAsync(string id, CancellationToken cancellation = default) =>
        StatusAsync(HttpMethod.Post, id, "/pause", cancellation);

    public Task<SweepStatus> ResumeAsync(string id, CancellationToken cancellation = default) =>
        StatusAsync(HttpMethod.Post, id, "/resume", cancellation);

    public Task<SweepStatus> CancelAsync(string id, CancellationToken cancellation = default) =>
        StatusAsync(HttpMethod.Post, id, "/cancel", cancellation);

    public Task<SweepStatus> DeleteAsync(string id, CancellationToken cancellation = default) =>
        StatusAsync(HttpMethod.Delete, id, "", cancellation);

    public async Task<byte[]> JobAsync(string id, CancellationToken cancellation = default) =>
        await nodes.SendAsync(new(HttpMethod.Get, $"{Route(id)}/job") { IsLarge = true }, cancellation);

    public async Task<byte[]> TallyAsync(string id, CancellationToken cancellation = default) =>
        await nodes.SendAsync(new(HttpMethod.Get, $"{Route(id)}/tally") { IsLarge = true }, cancellation);

    public async Task<IReadOnlyList<NodeStatus>> NodesAsync(CancellationToken cancellation = default) =>
        await ReadAsync(new(HttpMethod.Get, "nodes"), ApiJson.Default.NodeStatusArray, cancellation);

    public void Dispose() => nodes.Dispose();

    private static string Parameter(string name, string? value) => value is null ? "" : $"&{name}={Uri.EscapeDataString(value)}";

    /// <summary>An id such as <c>..</c>, or an empty one, would name another route, so it never leaves this machine.</summary>
    private static string Route(string id) => id.Length is > 0 and <= 32 && id.All(char.IsAsciiHexDigit)
        ? $"sweeps/{id}"
        : throw new SweepServiceException(
            SweepError.Invalid,
            $"'{id}' is not the id of a sweep, which is up to 32 of the digits 0-9 and a-f. `sweep status` lists them.");

    private async Task<SweepStatus> StatusAsync(HttpMethod method, string id, string suffix, CancellationToken cancellation) =>
        await ReadAsync(new(method, Route(id) + suffix), ApiJson.Default.SweepStatus, cancellation);

    private async Task<T> ReadAsync<T>(ApiRequest request, JsonTypeInfo<T> type, CancellationToken cancellation)
    {
        var body = await nodes.SendAsync(request, cancellation);
        try
        {
            return JsonSerializer.Deserialize(body, type) ?? throw new JsonException();
        }
        catch (JsonException error)
        {
            throw new SweepServiceException(
                SweepError.Invalid,
                "The answer is not one that this version of sweep can read. Check that the URL is a node's API.",
                error);
        }
    }
}

/// <param name="Route">Under <c>/api/v1/</c>.</param>
/// <param name="Source">The job's <see cref="SubmissionSource"/>, as JSON in ASCII.</param>
internal sealed record ApiRequest(HttpMethod Method, string Route, ReadOnlyMemory<byte>? Job = null, string? Source = null)
{
    /// <summary>It carries or fetches a job or a tally, and so may rightly take minutes.</summary>
    public bool IsLarge { get; init; }

    /// <summary>How long the node is asked to hold back its answer.</summary>
    public double HeldSeconds { get; init; }
}
