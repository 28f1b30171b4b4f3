using System.Net.Sockets;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Core.Features;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Service;
using SweepCluster.Web.Uploads;

namespace SweepCluster.Web.Tests.Files;

public sealed class SlowUploadTests
{
    private const string Job = "application/x-protobuf";
    private const string SpecForm = "multipart/form-data; boundary=x";

    [Fact]
    public async Task Stalled_jobs_and_forms_hold_up_no_other_submission_and_are_answered_once_they_are_whole()
    {
        var limits = new IntakeLimits { Turns = 1, Patience = TimeSpan.FromMinutes(10) };
        await using var node = await ConfiguredNode.StartAsync(new(Port: 0) { Intake = limits });
        using var job = await Sender.BeginAsync(node, Job, "Content-Length: 100000");
        using var form = await Sender.BeginAsync(node, SpecForm, "Content-Length: 100000");
        using var spec = await Sender.BeginAsync(node, "text/plain", "Content-Length: 100000", "dashboard/needs?name=a.toml");

        await node.Http.SubmitAsync(Form(Study.Spec(), ("cases.csv", Study.Counts)));
        await node.Http.PostAsync("/dashboard/needs?name=a.toml", new StringContent(Study.Spec()), Token).JsonAsync();

        foreach (var sender in new[] { job, form, spec })
        {
            await sender.SendAsync(new('x', 100_000));
            Assert.StartsWith("HTTP/1.1 400", await sender.ReadLineAsync());
        }
    }

    [Fact]
    public async Task A_body_that_stops_is_answered_and_its_connection_closed_however_well_it_began()
    {
        await using var node = await ConfiguredNode.StartAsync(new(Port: 0) { Intake = new() { Patience = TimeSpan.FromSeconds(0.5) } });
        using var job = await Sender.BeginAsync(node, Job, "Content-Length: 10000000");
        await job.SendAsync(new('x', 100_000));
        using var form = await Sender.BeginAsync(node, SpecForm, "Transfer-Encoding: chunked");
        await form.SendAsync("1\r\nx\r\n");

        foreach (var sender in new[] { job, form })
        {
            var answer = await sender.ReadThroughAsync("slow");
            Assert.Matches(@"(?s)^HTTP/1.1 408.*Connection: close.*""error"": ?""The upload is too slow", answer);
        }
    }

    [Fact]
    public async Task A_full_node_refuses_large_bodies_and_a_busy_one_says_so_and_both_recover()
    {
        var intake = new Intake(new() { Turns = 2, DiskBytes = 100, SmallBytes = 10 });
        var busy = new Intake(new() { Turns = 1, Patience = TimeSpan.FromSeconds(0.05) });
        var release = new TaskCompletionSource<int>();
        Task<int> SendAsync(Intake to, int bytes, Task<int>? work = null) =>
            to.ReadAsync(RequestOf(bytes), mostBytes: 1_000, () => work ?? Task.FromResult(bytes));
        Task<int>[] holders = [SendAsync(intake, 100, release.Task), SendAsync(busy, 1, release.Task)];

        Assert.Contains("too many large uploads", (await Assert.ThrowsAsync<SweepServiceException>(() => SendAsync(intake, 11))).Message);
        Assert.Equal(10, await SendAsync(intake, 10));
        Assert.Contains("busy", (await Assert.ThrowsAsync<SweepServiceException>(() => SendAsync(busy, 1))).Message);

        release.SetResult(0);
        await Task.WhenAll(holders);
        Assert.Equal(100, await SendAsync(intake, 100));
        Assert.Equal(1, await SendAsync(busy, 1));
    }

    [Fact]
    public async Task A_node_that_starts_clears_the_folders_of_killed_nodes_and_leaves_those_of_living_ones()
    {
        using var living = new UploadFolder();
        var inLiving = living.Add(0);
        Directory.SetLastWriteTimeUtc(Path.GetDirectoryName(inLiving)!, DateTime.UtcNow.AddDays(-2));
        var killed = Leave(withLock: true, TimeSpan.Zero);
        var oldWithoutLock = Leave(withLock: false, TimeSpan.FromDays(2));
        var newWithoutLock = Leave(withLock: false, TimeSpan.FromHours(2));

        await using var node = await ConfiguredNode.StartAsync(new(Port: 0));

        Assert.Equal([inLiving, newWithoutLock], new[] { inLiving, killed, oldWithoutLock, newWithoutLock }.Where(Directory.Exists));
        Directory.Delete(newWithoutLock, recursive: true);
    }

    private static string Leave(bool withLock, TimeSpan age)
    {
        var folder = Directory.CreateTempSubdirectory("sweep-upload-");
        File.WriteAllText(Path.Combine(folder.CreateSubdirectory("0").FullName, "cases.csv"), "1");
        if (withLock)
        {
            File.WriteAllBytes(Path.Combine(folder.FullName, "lock"), [1]);
        }

        folder.LastWriteTimeUtc = DateTime.UtcNow - age;
        return folder.FullName;
    }

    private static DefaultHttpContext RequestOf(int bytes)
    {
        var context = new DefaultHttpContext { Request = { Body = new MemoryStream(new byte[bytes]) } };
        context.Features.Set<IHttpMaxRequestBodySizeFeature>(new BodyRules());
        context.Features.Set<IHttpMinRequestBodyDataRateFeature>(new BodyRules());
        return context;
    }

    private sealed class BodyRules : IHttpMaxRequestBodySizeFeature, IHttpMinRequestBodyDataRateFeature
    {
        public bool IsReadOnly => false;

        public long? MaxRequestBodySize { get; set; }

        public MinDataRate? MinDataRate { get; set; }
    }

    /// <summary>A client that sends its body only when told to.</summary>
    private sealed class Sender(TcpClient client) : IDisposable
    {
        private readonly StreamReader answer = new(client.GetStream());

        /// <summary>Returns once the node has begun to read the body.</summary>
        public static async Task<Sender> BeginAsync(WebNode node, string type, string length, string route = "api/v1/sweeps")
        {
            var sender = new Sender(new("127.0.0.1", new Uri(node.Url).Port));
            await sender.SendAsync(
                $"POST /{route} HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: {type}\r\n{length}\r\nExpect: 100-continue\r\n\r\n");
            Assert.Equal("HTTP/1.1 100 Continue", await sender.ReadLineAsync());
            await sender.ReadLineAsync();
            return sender;
        }

        public Task SendAsync(string text) => client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(text), Token).AsTask();

        public Task<string?> ReadLineAsync() => answer.ReadLineAsync(Token).AsTask().WaitAsync(TimeSpan.FromMinutes(1), Token);

        public async Task<string> ReadThroughAsync(string word)
        {
            var text = "";
            while (!text.Contains(word, StringComparison.Ordinal) && await ReadLineAsync() is { } line)
            {
                text += $"{line}\n";
            }

            return text;
        }

        public void Dispose()
        {
            answer.Dispose();
            client.Dispose();
        }
    }
}
