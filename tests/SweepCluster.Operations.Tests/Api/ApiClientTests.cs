using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Security;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Operations.Tests.Api;

public sealed class ApiClientTests(NodeInProcess live) : IClassFixture<NodeInProcess>
{
    [Fact]
    public async Task A_dead_node_and_a_worker_are_passed_over()
    {
        await using var worker = new SweepNode(new() { Roles = NodeRoles.Worker, Seeds = [live.Node.Address] });
        await using var workerApi = await ApiServer.StartAsync(worker, new(Port: 0), cancellation: Token);
        using var client = new ApiClient(new($"127.0.0.1:{FreePort.Take()},{workerApi.Url},{live.Url}"));

        Assert.Equal(live.Node.Address, Assert.Single(await client.NodesAsync(Token)).Address);
    }

    [Fact]
    public async Task A_cluster_that_has_answered_is_waited_for_as_long_as_the_patience_lasts()
    {
        var (options, waiting) = (new ApiOptions(FreePort.Take()), new TaskCompletionSource<string>());
        using var patient = new ApiClient(new($"127.0.0.1:{options.Port}") { Waiting = reason => waiting.TrySetResult(reason) });
        using var hasty = new ApiClient(new($"127.0.0.1:{options.Port}") { Patience = TimeSpan.Zero });
        await using (await ApiServer.StartAsync(live.Node, options, cancellation: Token))
        {
            await Task.WhenAll(patient.ListAsync(Token), hasty.ListAsync(Token));
        }

        var asking = patient.NodesAsync(Token);
        var failure = await Assert.ThrowsAsync<SweepServiceException>(() => hasty.NodesAsync(Token));
        await waiting.Task.WaitAsync(Token);
        await using var returned = await ApiServer.StartAsync(live.Node, options, cancellation: Token);

        Assert.Single(await asking);
        Assert.Contains("What it has stored is safe", failure.Message);
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("ftp://127.0.0.1", "is not the URL")]
    [InlineData("https://me:hunter2@127.0.0.1", "takes no user, password or query")]
    [InlineData("http://node.invalid:7480", "would carry the token in the clear")]
    public void A_url_that_is_wrong_or_unsafe_is_refused_before_anything_is_sent(string url, string message)
    {
        var options = new ClientOptions(url) { Token = ApiToken.Parse("a-token-of-some-length", "the test") };

        var refusal = Assert.Throws<SetupException>(() => new ApiClient(options));

        Assert.Contains(message, refusal.Message);
        Assert.DoesNotContain("hunter2", refusal.Message);
    }
}
