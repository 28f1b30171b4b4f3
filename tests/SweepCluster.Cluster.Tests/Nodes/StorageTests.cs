using System.Text;
using Microsoft.Data.Sqlite;
using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Tests.Toys;
using SweepCluster.Cluster.Wire;
using static SweepCluster.Cluster.Tests.Nodes.NodeRequests;

namespace SweepCluster.Cluster.Tests.Nodes;

public sealed class StorageTests : IAsyncDisposable
{
    private static readonly ToySweep Toy = new(300) { RegionTiles = 10 };

    private readonly TestCluster cluster = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public ValueTask DisposeAsync() => cluster.DisposeAsync();

    [Fact]
    public async Task The_database_stays_small_however_much_has_passed_through_it()
    {
        // 60 MB of partial results.
        var toy = new ToySweep(3_000) { RegionTiles = 1, Padding = 20_000 };
        var first = await cluster.StartAsync(cluster.Held(cluster.Local, tiles: 2_500));
        var id = await first.SubmitAsync(toy);
        await first.UntilAsync(id, status => status.TilesDone > 2_000);
        await first.DisposeAsync();
        var second = await cluster.StartAsync(cluster.Local);
        Assert.InRange((await second.FinishesAsync(await second.SubmitAsync(toy), toy)).TilesComputed, 0, 1_000);
        await second.DisposeAsync();

        Assert.InRange(Query("SELECT sum(length(message)) FROM sweep_journal"), 1, 20_000_000);
        Assert.InRange(Query("SELECT count(*) FROM sweep_snapshot"), 1, 3);
        Assert.Equal(0, Query($"SELECT count(*) FROM sweep_journal WHERE identifier <> {WireSerializer.Id} OR manifest <> 'sealed'"));
        Assert.Equal(0, Query($"SELECT count(*) FROM sweep_snapshot WHERE serializer_id <> {WireSerializer.Id} OR manifest <> 'sealed'"));
        Assert.DoesNotContain("SweepCluster", Encoding.Latin1.GetString(await File.ReadAllBytesAsync(cluster.DatabasePath, Token)));
    }

    [Fact]
    public async Task Progress_from_a_build_that_computes_other_numbers_is_never_added_to()
    {
        var finished = new ToySweep(7);
        var old = await cluster.StartAsync(cluster.Held(cluster.Local, tiles: 100), "toy-0");
        await old.FinishesAsync(await old.SubmitAsync(finished), finished);
        var id = await old.SubmitAsync(Toy);
        await old.UntilAsync(id, status => status.TilesDone > 10);
        await old.DisposeAsync();

        var node = await cluster.StartAsync(cluster.Local);
        Assert.Equal(0, (await node.FinishesAsync(await node.SubmitAsync(finished), finished)).TilesComputed);
        Assert.Contains("begun by a build that computes other numbers (toy-0)", (await node.Service.StatusAsync(id, Token)).Failure);

        var status = await node.Service.SubmitAsync(Toy.Write(), new(), Token);
        Assert.Equal((0, true), (status.TilesDone, status.Notice?.Contains("started over")));
        Assert.Equal(300, (await node.FinishesAsync(id, Toy)).TilesComputed);
    }

    [Theory]
    [InlineData("UPDATE sweep_journal SET message = substr(message, 1, 20) WHERE sequence_number = 2")]
    [InlineData(
        "UPDATE sweep_journal SET message = unhex(substr(hex(message), 1, 30) || '7E' ||"
        + " substr(hex(message), 33)) WHERE sequence_number = 2")]
    [InlineData("UPDATE sweep_journal SET manifest = 'other' WHERE sequence_number = 2")]
    [InlineData("DELETE FROM sweep_journal WHERE sequence_number = 2")]
    public async Task A_changed_or_missing_entry_is_reported_as_damage(string harm)
    {
        var first = await cluster.StartAsync(cluster.Held(cluster.Local, tiles: 100));
        await first.UntilAsync(await first.SubmitAsync(Toy), status => status.TilesDone > 50);
        await first.DisposeAsync();
        Query(harm);

        var second = await cluster.StartAsync(cluster.Local);
        var message = await RefusedAsync(SweepError.Storage, () => second.SubmitAsync(Toy));
        Assert.StartsWith($"The stored progress in {cluster.DatabasePath} is damaged.", message);
    }

    [Fact]
    public async Task A_file_that_is_no_database_is_reported_and_left_as_it_is()
    {
        var text = string.Concat(Enumerable.Repeat("region,date,cases\n", 100));
        await File.WriteAllTextAsync(cluster.DatabasePath, text, Token);

        Assert.Contains("is damaged", await RefusedAsync(SweepError.Storage, () => cluster.StartAsync(cluster.Local)));
        Assert.Equal(text, await File.ReadAllTextAsync(cluster.DatabasePath, Token));
    }

    [Fact]
    public async Task A_write_that_fails_is_never_reported_as_done_and_the_sweep_resumes_afterwards()
    {
        var first = await cluster.StartAsync(cluster.Held(cluster.Local, tiles: 1));
        var (id, reported) = (await first.SubmitAsync(Toy), 0L);
        await first.UntilAsync(id, status => status.TilesDone == 1);
        var ofSweep = $"new.persistence_id = 'sweep-{id}'";
        Query($"CREATE TRIGGER refuse BEFORE INSERT ON sweep_journal WHEN {ofSweep} BEGIN SELECT raise(FAIL, 'no room'); END");
        cluster.Gate.Open();
        var message = await RefusedAsync(SweepError.Storage, () => first.UntilAsync(id, status => (reported = status.TilesDone) == 300));
        Assert.Contains("no room", message);
        await first.DisposeAsync();

        Query("DROP TRIGGER refuse");
        var second = await cluster.StartAsync(cluster.Local);
        Assert.InRange((await second.Service.SubmitAsync(Toy.Write(), new(), Token)).TilesDone, Math.Max(1, reported), 299);
        await second.FinishesAsync(id, Toy);
    }

    private long Query(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={cluster.DatabasePath};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        return command.ExecuteScalar() as long? ?? 0;
    }
}
