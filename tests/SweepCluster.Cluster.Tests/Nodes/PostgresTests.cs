using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Tests.Toys;
using SweepCluster.Testing;
using static SweepCluster.Cluster.Tests.Nodes.NodeRequests;

namespace SweepCluster.Cluster.Tests.Nodes;

public sealed class PostgresTests : IAsyncDisposable
{
    private readonly PostgresServer server = new();
    private readonly TestCluster cluster = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    private NodeOptions Both => new() { Database = Database.Parse(server.Url), Threads = 1 };

    public async ValueTask DisposeAsync()
    {
        await cluster.DisposeAsync();
        server.Dispose();
    }

    [Fact]
    public async Task Of_many_nodes_that_start_at_once_all_get_their_tables_and_one_may_found_the_cluster()
    {
        var claims = await Task.WhenAll(Enumerable.Range(1, 12).Select(port => Task.Run(async () =>
        {
            var tables = new Tables(Both.Database!);
            await tables.CreateAsync(Token);
            return await tables.ClaimAsync($"127.0.0.1:{port}", Token);
        })));

        Assert.Single(claims, claimed => claimed);
    }

    [Fact]
    public async Task A_sweep_moves_when_its_node_leaves_and_a_first_seed_that_names_only_itself_comes_back_to_the_same_cluster()
    {
        var (toy, port) = (new ToySweep(1_200) { TileMilliseconds = 10, Padding = 150_000 }, FreePort.Take());
        var options = Both with { Seeds = [$"127.0.0.1:{port}"] };
        var first = await cluster.StartAsync(options with { Port = port });
        var id = await first.SubmitAsync(toy);
        var second = await cluster.StartAsync(options);
        await second.UntilAsync(id, status => status.TilesDone > 0);
        await first.DisposeAsync();

        var again = await cluster.StartAsync(options with { Port = port });
        await RetryAsync(() => again.Service.NodesAsync(), nodes => nodes.Count(node => node.State == "up") == 2);
        await again.FinishesAsync(id, toy);

        Assert.Empty(cluster.Warnings);
        var kept = $"SELECT min(sequence_number) > 1 FROM sweep_journal WHERE persistence_id = 'sweep-{id}'";
        Assert.Equal("t", server.Query(server.Url, kept));
    }

    [Fact]
    public async Task A_node_waits_for_the_database_at_its_start_and_in_a_sweep_and_never_shows_the_password()
    {
        var toy = new ToySweep(300) { TileMilliseconds = 10 };
        server.Stop();
        var node = await cluster.StartAsync(Both);
        await RetryAsync(() => node.WhyNotReadyAsync(), reason => reason?.Contains("PostgreSQL at 127.0.0.1") == true);
        server.Start();

        var id = await node.SubmitAsync(toy);
        await node.UntilAsync(id, status => status.TilesDone > 0);
        server.Stop();
        await RetryAsync(() => node.WhyNotReadyAsync(), reason => reason is not null);
        server.Start();

        await node.FinishesAsync(id, toy);
        await node.UntilReadyAsync();
        Assert.InRange(cluster.Warnings.Count(), 2, 4);
        Assert.DoesNotContain(cluster.Logged, line => line.Text.Contains(PostgresServer.Password));
    }
}
