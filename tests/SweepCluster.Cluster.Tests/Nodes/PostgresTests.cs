using System.Data.Common;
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
            return await tables.UpdateRosterAsync(roster => roster.TryClaim(new($"127.0.0.1:{port}", port)), Token);
        })));

        Assert.Single(claims, claimed => claimed);
    }

    [Fact]
    public async Task Every_form_that_psql_takes_reaches_the_server()
    {
        var login = $"{PostgresServer.User}:{PostgresServer.Password}";
        var socket = Uri.EscapeDataString(server.SocketFolder);
        var dead = FreePort.Take();
        string[] forms =
        [
            $"host=127.0.0.1 port={server.Port} dbname=postgres user={PostgresServer.User} password='{PostgresServer.Password}'",
            $"host={server.SocketFolder} port={server.Port} dbname=postgres user={PostgresServer.User} password={PostgresServer.Password}",
            $"postgresql://{login}@127.0.0.1:{dead},127.0.0.1:{server.Port}/postgres?target_session_attrs=read-write",
            $"postgres://{login}@127.0.0.1:{server.Port}/postgres?target_session_attrs=primary&gssencmode=disable&sslmode=prefer",
            $"postgres://{login}@{socket}:{server.Port}/postgres",
            $"postgres://{login}@127.0.0.1:{dead},{socket}:{server.Port}/postgres",
            $"postgres:///postgres?host={socket}&port={server.Port}&user={PostgresServer.User}&password={PostgresServer.Password}",
        ];

        foreach (var form in forms)
        {
            Assert.Equal("1", server.Query(form, "SELECT 1"));
            var tables = new Tables(Database.Parse(form));
            await tables.CreateAsync(Token);
            await tables.ProbeAsync(Token);
        }

        // Akka opens connections of its own from the same settings.
        var toy = new ToySweep(5);
        var node = await cluster.StartAsync(Both with { Database = Database.Parse(forms[2]) });
        await node.FinishesAsync(await node.SubmitAsync(toy), toy);
    }

    [Theory]
    [InlineData("")]
    [InlineData("?target_session_attrs=primary")]
    public async Task A_refused_login_does_not_repeat_a_user_name_that_has_the_password_in_it(string options)
    {
        var url = $"postgres://me;hunter2:x@127.0.0.1:{server.Port}/postgres{options}";
        var node = await cluster.StartAsync(Both with { Database = Database.Parse(url) });

        var reason = await RetryAsync(() => node.WhyNotReadyAsync(), reason => reason?.Contains("PostgreSQL") == true);

        Assert.Contains("it refuses the login", reason);
        Assert.DoesNotContain("hunter2", $"{reason} {string.Join(' ', cluster.Logged)}");
    }

    [Fact]
    public async Task A_node_whose_place_on_the_roster_is_gone_ends_its_life_and_begins_another()
    {
        var node = await cluster.StartAsync(Both);
        await node.UntilReadyAsync();
        var restarted = new TaskCompletionSource();
        node.Restarted += (_, _) => restarted.TrySetResult();
        var firstSystem = node.System;
        var address = node.Address;

        await new Tables(Both.Database!).UpdateRosterAsync(roster => roster.Signatures.Remove(node.Address), Token);
        await restarted.Task.WaitAsync(Deadline, Token);

        Assert.True(firstSystem.WhenTerminated.IsCompleted);
        await node.FinishesAsync(await node.SubmitAsync(new(5)), new(5));
        Assert.Equal((address, false), (node.Address, node.WasDowned));
        Assert.Contains("another was founded there", Assert.Single(cluster.Warnings));
    }

    [Fact]
    public async Task A_write_that_a_lost_node_left_open_does_not_hold_up_its_sweep()
    {
        Repository.RequireLongTests();
        var toy = new ToySweep(5);
        var node = await cluster.StartAsync(Both with { Roles = NodeRoles.Coordinator });
        var id = await node.SubmitAsync(toy);
        await using var lost = Both.Database!.CreateConnection();
        await lost.OpenAsync(Token);
        await using var write = lost.CreateCommand();
        write.CommandText = $"""
            BEGIN;
            INSERT INTO sweep_journal (persistence_id, sequence_number, created, deleted, message)
            SELECT 'sweep-{id}', max(sequence_number) + 1, 0, false, '' FROM sweep_journal WHERE persistence_id = 'sweep-{id}'
            """;
        await write.ExecuteNonQueryAsync(Token);

        await cluster.StartAsync(TestCluster.WorkerOf(node));

        await node.FinishesAsync(id, toy);
        write.CommandText = "COMMIT";
        await Assert.ThrowsAnyAsync<DbException>(() => write.ExecuteNonQueryAsync(Token));
    }

    [Fact]
    public async Task A_sweep_moves_when_its_node_leaves_and_a_first_seed_that_names_only_itself_comes_back_to_the_same_cluster()
    {
        Repository.RequireLongTests();
        var (toy, port) = (new ToySweep(200) { Padding = 150_000 }, FreePort.Take());
        var options = cluster.Held(Both with { Seeds = [$"127.0.0.1:{port}"] }, tiles: 30);
        var first = await cluster.StartAsync(options with { Port = port });
        var id = await first.SubmitAsync(toy);
        var second = await cluster.StartAsync(options);
        await second.UntilAsync(id, status => status.TilesDone > 30);
        await first.DisposeAsync();

        var again = await cluster.StartAsync(options with { Port = port });
        await RetryAsync(() => again.Service.NodesAsync(), nodes => nodes.Count(node => node.State == "up") == 2);
        cluster.Gate.Open();
        await again.FinishesAsync(id, toy);

        Assert.Empty(cluster.Warnings);
        var kept = $"SELECT min(sequence_number) > 1 FROM sweep_journal WHERE persistence_id = 'sweep-{id}'";
        Assert.Equal("t", server.Query(server.Url, kept));
    }

    [Fact]
    public async Task A_node_waits_for_the_database_at_its_start_and_in_a_sweep_and_never_shows_the_password()
    {
        var toy = new ToySweep(300);
        server.Stop();
        var node = await cluster.StartAsync(cluster.Held(Both, tiles: 10));
        await RetryAsync(() => node.WhyNotReadyAsync(), reason => reason?.Contains("PostgreSQL at 127.0.0.1") == true);
        server.Start();

        var id = await node.SubmitAsync(toy);
        await node.UntilAsync(id, status => status.TilesDone > 0);
        server.Stop();
        cluster.Gate.Open();
        await RetryAsync(() => node.WhyNotReadyAsync(), reason => reason is not null);
        server.Start();

        await node.FinishesAsync(id, toy);
        await node.UntilReadyAsync();
        Assert.InRange(cluster.Warnings.Count(), 2, 4);
        Assert.DoesNotContain(cluster.Logged, line => line.Text.Contains(PostgresServer.Password));
    }
}
