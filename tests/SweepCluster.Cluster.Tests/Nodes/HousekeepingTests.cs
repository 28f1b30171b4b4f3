using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Tests.Toys;
using SweepCluster.Testing;
using static SweepCluster.Cluster.Tests.Nodes.NodeRequests;

namespace SweepCluster.Cluster.Tests.Nodes;

public sealed class HousekeepingTests : IAsyncDisposable
{
    private static readonly ToySweep Large = new(4) { Padding = 1_500_000 };

    private readonly TestCluster cluster = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    private NodeOptions Both => cluster.Coordinator with { Roles = NodeRoles.Coordinator | NodeRoles.Worker, Threads = 1 };

    public ValueTask DisposeAsync() => cluster.DisposeAsync();

    [Fact]
    public async Task A_label_changes_only_where_a_later_submission_says_so_and_outlasts_a_restart()
    {
        var toy = new ToySweep(3);
        var submission = new Submission(toy.Write(), new()) { User = "ada", Inputs = [new("specs/first wave.toml", "01")] };
        var node = await cluster.StartAsync(Both);
        var first = await RetryAsync(() => node.Service.SubmitAsync(submission with { Priority = 2 }), _ => true);
        await node.FinishesAsync(first.Id, toy);

        var again = await node.Service.SubmitAsync(submission with { User = "bob", Inputs = [new("copy.toml", "02")] }, Token);
        var renamed = await node.Service.SubmitAsync(submission with { Name = " Final " }, Token);
        await RetryAsync(() => node.Service.ListAsync(), listed => listed is [{ Name: "Final" }]);
        await node.DisposeAsync();
        var stored = await (await cluster.StartAsync(Both)).UntilAsync(first.Id, _ => true);

        Assert.All([first, again], status => Assert.Equal(("first wave", "ada", 2), (status.Name, status.Owner, status.Priority)));
        Assert.All([renamed, stored], status => Assert.Equal(("Final", "ada", 2), (status.Name, status.Owner, status.Priority)));
        Assert.Equal((first.Id, SweepState.Finished), (stored.Id, stored.State));
        Assert.Equal(submission.Inputs, stored.Inputs);
    }

    [Fact]
    public async Task A_sweep_of_higher_priority_gets_more_of_a_worker_and_the_other_is_not_starved()
    {
        var toy = new ToySweep(100_000) { TileMilliseconds = 5 };
        var coordinator = await cluster.StartAsync(cluster.Coordinator);
        var low = await coordinator.SubmitAsync(toy);
        var urgent = new Submission((toy with { Seed = 1 }).Write(), new()) { Priority = 3 };
        var high = (await coordinator.Service.SubmitAsync(urgent, Token)).Id;
        await cluster.StartAsync(TestCluster.WorkerOf(coordinator));

        var before = await coordinator.UntilAsync(high, status => status.TilesDone > 0);
        var lowBefore = await coordinator.Service.StatusAsync(low, Token);
        await coordinator.UntilAsync(high, status => status.TilesDone > before.TilesDone + 1_000);

        // Equal priorities would give it about 1,000, and these an eighth of that.
        Assert.InRange((await coordinator.Service.StatusAsync(low, Token)).TilesDone - lowBefore.TilesDone, 1, 500);
        var worker = (await coordinator.Service.NodesAsync(Token)).Single(node => node.Threads > 0);
        Assert.InRange(worker.Load, 0.2, 1);
        Assert.Contains(worker.Holds, held => held.Sweep == low);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Deleting_a_sweep_shrinks_an_SQLite_file_and_leaves_the_other_sweeps_whole(bool isOfFirstRelease)
    {
        if (isOfFirstRelease)
        {
            File.Copy(Repository.Path("tests", "SweepCluster.Cluster.Tests", "Formats", "format-1.db"), cluster.DatabasePath);
        }

        var small = new ToySweep(5);
        var node = await cluster.StartAsync(Both);
        var kept = await node.SubmitAsync(small);
        var deleted = await node.SubmitAsync(Large);
        await node.FinishesAsync(kept, small);
        await node.FinishesAsync(deleted, Large);
        var before = StoredBytes();

        await node.Service.DeleteAsync(deleted[..10], Token);

        Assert.True(before > 3_000_000 && StoredBytes() < 1_000_000, $"{before:N0} bytes became {StoredBytes():N0}.");
        Assert.DoesNotContain(await node.Service.ListAsync(Token), sweep => sweep.Id == deleted);
        await node.DisposeAsync();
        var restarted = await cluster.StartAsync(Both);
        await restarted.FinishesAsync(kept, small);
        var missing = await Assert.ThrowsAsync<SweepServiceException>(() => restarted.Service.JobAsync(deleted, Token));
        Assert.Equal(SweepError.NotFound, missing.Error);
        Assert.Empty(cluster.Warnings);

        long StoredBytes() => Directory.GetFiles(Path.GetDirectoryName(cluster.DatabasePath)!).Sum(path => new FileInfo(path).Length);
    }

    [Fact]
    public async Task On_PostgreSQL_a_deleted_sweep_frees_its_space_and_can_be_submitted_afresh()
    {
        const string Size = "SELECT pg_total_relation_size('sweep_journal') + pg_total_relation_size('sweep_snapshot')";
        using var server = new PostgresServer();
        await using var node = await cluster.StartAsync(Both with { Database = Database.Parse(server.Url) });
        await node.UntilReadyAsync();

        // Unlike real results, the toy's padding would be compressed to nothing.
        server.Query(server.Url, "ALTER TABLE sweep_journal ALTER message SET STORAGE EXTERNAL");
        server.Query(server.Url, "ALTER TABLE sweep_snapshot ALTER snapshot SET STORAGE EXTERNAL");
        var id = (await node.Service.SubmitAsync(new Submission(Large.Write(), new()) { Name = "first" }, Token)).Id;
        await node.FinishesAsync(id, Large);
        Assert.Equal("t", server.Query(server.Url, $"{Size} > 3e6"));

        await node.Service.DeleteAsync(id, Token);

        Assert.Equal("t", server.Query(server.Url, $"{Size} < 1e6"));
        var again = await node.FinishesAsync(await node.SubmitAsync(Large), Large);
        Assert.Equal((null, 4), (again.Name, again.TilesComputed));
        await RetryAsync(() => node.Service.ListAsync(), listed => listed is [{ State: SweepState.Finished }]);
    }
}
