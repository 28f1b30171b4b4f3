using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Operations.Tests.Api;

/// <summary>The API as another program sees it.</summary>
public sealed class HttpApiTests(NodeInProcess live) : IClassFixture<NodeInProcess>, IDisposable
{
    private const string Protobuf = "application/x-protobuf";

    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(live.Url) };

    [Fact]
    public async Task A_job_is_submitted_steered_and_read_back()
    {
        var job = live.NewJob().ToArray();
        var id = (string)(await SendAsync("POST", "sweeps?tile_points=100&prune=false", 200, job))["id"]!;

        Assert.Equal(id, (string?)(await SendAsync("POST", "sweeps", 200, job))["id"]);
        Assert.Equal("paused", (string?)(await SendAsync("POST", $"sweeps/{id}/pause", 200))["state"]);
        Assert.Equal("paused", (string?)(await SendAsync("GET", $"sweeps/{id}/wait?seconds=0.01", 200))["state"]);
        Assert.Equal(job, await http.GetByteArrayAsync($"/api/v1/sweeps/{id}/job", Token));
        await SendAsync("GET", $"sweeps/{id}/tally", 409);
    }

    [Fact]
    public async Task The_names_in_the_json_are_those_that_were_released()
    {
        var sweep = await SendAsync("GET", $"sweeps/{(await live.SubmitAsync()).Id}", 200);
        var node = (await SendAsync("GET", "nodes", 200))[0]!;

        Assert.Equal(
            "id name owner priority state model regions submitted finished phase share_done points points_per_second seconds_left " +
            "tiles tiles_done tiles_computed leases retries leaders phases kept_from inputs failure notice has_ended",
            string.Join(' ', sweep.AsObject().Select(field => field.Key)));
        Assert.Equal(
            "address roles state threads width points_per_second load leases holds coordinates fingerprint notice",
            string.Join(' ', node.AsObject().Select(field => field.Key)));
    }

    [Theory]
    [InlineData("GET", "sweeps/ffffffff", 404)]
    [InlineData("GET", "sweeps/not-an-id", 400)]
    [InlineData("GET", "sweeps/ffffffff/wait?seconds=NaN", 400)]
    [InlineData("GET", "sweeps/ffffffff/wait?second=1", 400)]
    [InlineData("GET", "sweeps/ffffffff/pause", 405)]
    [InlineData("DELETE", "sweeps", 405)]
    [InlineData("GET", "elsewhere", 404)]
    [InlineData("POST", "sweeps", 415)]
    public async Task A_wrong_request_gets_a_4xx_with_a_message(string method, string route, int status) =>
        Assert.NotEmpty((string)(await SendAsync(method, route, status))["error"]!);

    [Fact]
    public async Task A_malformed_job_or_option_gets_a_400_and_starts_nothing()
    {
        var before = (await live.Node.Service.ListAsync(Token)).Count;
        var (job, noise) = (live.NewJob().ToArray(), new byte[100_000]);
        new Random(1).NextBytes(noise);

        foreach (var body in new[] { [], noise, job[..(job.Length / 2)], "model = \"/etc/passwd\""u8.ToArray() })
        {
            await SendAsync("POST", "sweeps", 400, body);
        }

        foreach (var query in new[] { "tile_points=0", "tile_points=many", "prune=1&prune=0", "tile=5" })
        {
            await SendAsync("POST", $"sweeps?{query}", 400, job);
        }

        Assert.Equal(before, (await live.Node.Service.ListAsync(Token)).Count);
        await SendAsync("POST", "sweeps", 200, job);
    }

    [Fact]
    public async Task An_oversized_request_is_refused_before_its_body_is_sent()
    {
        const string Start = "POST /api/v1/sweeps HTTP/1.1\r\nHost: localhost\r\n";

        Assert.StartsWith(
            "HTTP/1.1 413", await SendRawAsync($"{Start}Content-Type: {Protobuf}\r\nContent-Length: {Limits.JobBytes + 1}\r\n\r\n"));
        Assert.StartsWith("HTTP/1.1 431", await SendRawAsync($"{Start}Padding: {new string('x', 40_000)}\r\n\r\n"));
        Assert.StartsWith("HTTP/1.1 400", await SendRawAsync("not HTTP at all\r\n\r\n"));
        await SendAsync("GET", "sweeps", 200);
    }

    [Theory]
    [InlineData("Host: localhost\r\nOrigin: https://example.org")]
    [InlineData("Host: localhost\r\nSec-Fetch-Site: cross-site")]
    [InlineData("Host: example.org")]
    public async Task With_no_token_a_web_page_cannot_call_the_api(string headers) =>
        Assert.StartsWith("HTTP/1.1 403", await SendRawAsync($"GET /api/v1/sweeps HTTP/1.1\r\n{headers}\r\n\r\n"));

    [Fact]
    public async Task A_sweep_beyond_the_limit_gets_a_429_until_another_ends()
    {
        var service = live.Node.Service;
        var room = ClusterLimits.LiveSweeps - (await service.ListAsync(Token)).Count(sweep => !sweep.HasEnded);
        var added = new List<string>();
        while (added.Count < room)
        {
            added.Add((await live.SubmitAsync()).Id);
        }

        var job = live.NewJob().ToArray();
        await SendAsync("POST", "sweeps", 429, job);
        await Task.WhenAll(added.Select(id => service.CancelAsync(id, Token)));
        await SendAsync("POST", "sweeps", 200, job);
    }

    [Fact]
    public async Task Metrics_are_in_the_format_of_Prometheus_and_count_what_is_stored()
    {
        await live.SubmitAsync();

        var text = await http.GetStringAsync("/metrics", Token);

        Assert.All(text.TrimEnd().Split('\n'), line => Assert.Matches(
            @"^(# HELP [a-z_]+ .+|# TYPE [a-z_]+ (counter|gauge|histogram)|[a-z_]+(\{le=""[^""]+""\})? [\d.E+-]+)$", line));
        Assert.All(["tiles_total", "points_total", "leases_total", "retries_total"], name => Assert.Contains($"\nsweep_{name} 0\n", text));
        Assert.Contains("\nsweep_members 1\n", text);
        Assert.Matches(
            @"sweep_persist_duration_seconds_bucket\{le=""\+Inf""\} ([1-9]\d*)\n.*\nsweep_persist_duration_seconds_count \1\n", text);
    }

    public void Dispose() => http.Dispose();

    private async Task<JsonNode> SendAsync(string method, string route, int status, byte[]? job = null)
    {
        using var request = new HttpRequestMessage(new(method), $"/api/v1/{route}");
        request.Content = job is null ? null : new ByteArrayContent(job) { Headers = { ContentType = new(Protobuf) } };
        using var response = await http.SendAsync(request, Token);
        var body = await response.Content.ReadAsStringAsync(Token);
        Assert.True(status == (int)response.StatusCode, $"{method} {route} gave {(int)response.StatusCode}: {body}");
        return JsonNode.Parse(body)!;
    }

    private async Task<string?> SendRawAsync(string request)
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, http.BaseAddress!.Port, Token);
        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(request), Token);
        using var reader = new StreamReader(client.GetStream());
        return await reader.ReadLineAsync(Token);
    }
}
