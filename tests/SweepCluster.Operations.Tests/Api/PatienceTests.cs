using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Operations.Tests.Api;

/// <summary>These nodes hold a request for as long as a test likes, so a client that waits for their answer never ends.</summary>
public sealed class PatienceTests(NodeInProcess live) : IClassFixture<NodeInProcess>
{
    private const string Reason = "The database cannot be used.";

    private static readonly TimeSpan Deadline = TimeSpan.FromSeconds(30);

    [Theory]
    [InlineData(false, Reason)]
    [InlineData(true, "It is ready, but has not answered")]
    public async Task Patience_runs_out_while_nodes_hold_the_request(bool isReady, string message)
    {
        await using var node = await StartHoldingAsync(isReady, Task.Delay(Timeout.Infinite, Token));
        var urls = string.Join(',', Enumerable.Repeat(node.Urls.First(), 3));
        using var client = new ApiClient(new(urls) { Patience = TimeSpan.FromSeconds(2) });

        var failure = await Assert.ThrowsAsync<SweepServiceException>(() => client.ListAsync(Token).WaitAsync(Deadline, Token));

        Assert.Contains(message, failure.Message);
    }

    [Fact]
    public async Task A_node_that_holds_the_request_leaves_time_for_the_next()
    {
        await using var node = await StartHoldingAsync(isReady: false, Task.Delay(Timeout.Infinite, Token));
        using var client = new ApiClient(new($"{node.Urls.First()},{live.Url}") { Patience = TimeSpan.FromSeconds(4) });

        Assert.Single(await client.NodesAsync(Token).WaitAsync(Deadline, Token));
    }

    [Fact]
    public async Task A_large_answer_from_a_ready_node_is_waited_for_beyond_the_patience()
    {
        var release = new TaskCompletionSource();
        await using var node = await StartHoldingAsync(isReady: true, release.Task);
        using var client = new ApiClient(new(node.Urls.First()) { Patience = TimeSpan.Zero });

        var tally = client.TallyAsync("abc", Token);
        await Assert.ThrowsAsync<SweepServiceException>(() => client.ListAsync(Token).WaitAsync(Deadline, Token));
        release.SetResult();

        Assert.Equal("late"u8.ToArray(), await tally);
    }

    private static async Task<WebApplication> StartHoldingAsync(bool isReady, Task release)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        var app = builder.Build();
        app.Run(async context =>
        {
            if (context.Request.Path.StartsWithSegments("/api"))
            {
                await release.WaitAsync(context.RequestAborted);
                await context.Response.WriteAsync("late");
            }
            else if (context.Request.Path == "/readyz" && !isReady)
            {
                context.Response.StatusCode = StatusCodes.Status503ServiceUnavailable;
                await context.Response.WriteAsync(Reason);
            }
        });
        await app.StartAsync(Token);
        return app;
    }
}
