using System.Data.Common;
using System.Globalization;
using Microsoft.Data.Sqlite;
using Npgsql;
using SweepCluster.Cluster.Hosting;

namespace SweepCluster.Cluster.Storage;

/// <summary>
/// Creates the tables, and keeps the roster of coordinator nodes. Akka.Persistence.Sql could create its own two, but not safely when
/// several nodes start at once.
/// </summary>
internal sealed class Tables(Database database)
{
    public const string Journal = "sweep_journal";
    public const string Snapshots = "sweep_snapshot";

    /// <summary>A node that has not signed the roster for this many seconds is taken to be gone.</summary>
    private const int Absence = 6;

    private const string Roster = "sweep_roster";

    private bool IsSqlite => database.SqlitePath is not null;

    // The database's clock, which is the only one that all nodes share.
    private string Now => IsSqlite ? "unixepoch('subsec')" : "extract(epoch FROM clock_timestamp())";

    // Holds off other nodes until the transaction ends. The lock's number spells "sweep".
    private string BeginAlone => IsSqlite ? "BEGIN IMMEDIATE;" : "BEGIN; SELECT pg_advisory_xact_lock(495891539312);";

    public async Task CreateAsync(CancellationToken cancellation)
    {
        if (database.SqlitePath is { } path)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            if (await RunAsync("PRAGMA quick_check(1)", null, cancellation) is not ["ok"])
            {
                throw new InvalidDataException();
            }

            // The first of these has an effect only on a new file.
            await RunAsync("PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL", null, cancellation);
        }

        var (serial, bytes) = IsSqlite ? ("INTEGER", "BLOB") : ("BIGSERIAL", "BYTEA");
        var sql = $"""
            {BeginAlone}
            CREATE TABLE IF NOT EXISTS {Journal} (
              ordering {serial} PRIMARY KEY, persistence_id TEXT NOT NULL, sequence_number BIGINT NOT NULL, created BIGINT NOT NULL,
              deleted BOOLEAN NOT NULL, identifier INTEGER, manifest TEXT, message {bytes} NOT NULL, tags TEXT, writer_uuid TEXT,
              UNIQUE (persistence_id, sequence_number));
            CREATE TABLE IF NOT EXISTS {Snapshots} (
              persistence_id TEXT NOT NULL, sequence_number BIGINT NOT NULL, created BIGINT NOT NULL, serializer_id INTEGER,
              manifest TEXT, snapshot {bytes}, PRIMARY KEY (persistence_id, sequence_number));
            CREATE TABLE IF NOT EXISTS {Roster} (address TEXT PRIMARY KEY, seen DOUBLE PRECISION NOT NULL);
            COMMIT;
            """;
        await RunAsync(sql, null, cancellation);
    }

    /// <summary>Frees the space of deleted rows. An SQLite file shrinks, and PostgreSQL at least uses the space again.</summary>
    public async Task ReclaimAsync(CancellationToken cancellation)
    {
        if (!IsSqlite)
        {
            await RunAsync($"VACUUM {Journal}, {Snapshots}", null, cancellation);
            return;
        }

        // A file of the first release cannot shrink in place until it has been rewritten once.
        var shrinksInPlace = await RunAsync("PRAGMA auto_vacuum", null, cancellation) is ["2"];
        var shrink = shrinksInPlace ? "PRAGMA incremental_vacuum" : "PRAGMA auto_vacuum = INCREMENTAL; VACUUM";
        await RunAsync($"{shrink}; PRAGMA wal_checkpoint(TRUNCATE)", null, cancellation);
    }

    public Task ProbeAsync(CancellationToken cancellation) => RunAsync($"SELECT 1 FROM {Journal} LIMIT 1", null, cancellation);

    /// <summary>The other nodes through which the cluster of this database may be found.</summary>
    public Task<List<string>> OthersAsync(string self, CancellationToken cancellation) =>
        RunAsync($"SELECT address FROM {Roster} WHERE address <> @address ORDER BY seen DESC LIMIT 16", self, cancellation);

    /// <summary>Takes the right to found a cluster, unless another node has lately been seen in one.</summary>
    public async Task<bool> ClaimAsync(string self, CancellationToken cancellation)
    {
        var others = $"SELECT 1 FROM {Roster} WHERE address <> @address AND abs({Now} - seen) < {Absence}";
        var sql = $"""
            {BeginAlone}
            DELETE FROM {Roster} WHERE NOT EXISTS ({others});
            INSERT INTO {Roster} SELECT @address, {Now} WHERE NOT EXISTS (SELECT 1 FROM {Roster}) RETURNING address;
            COMMIT;
            """;
        return (await RunAsync(sql, self, cancellation)).Contains(self);
    }

    public Task SignAsync(string self, CancellationToken cancellation) => RunAsync(
        $"INSERT INTO {Roster} VALUES (@address, {Now}) ON CONFLICT (address) DO UPDATE SET seen = excluded.seen", self, cancellation);

    /// <summary>Notes a member that cannot sign for itself, as a place to look and not as a sign of life.</summary>
    public Task MentionAsync(string address, CancellationToken cancellation) =>
        RunAsync($"INSERT INTO {Roster} VALUES (@address, 0) ON CONFLICT (address) DO NOTHING", address, cancellation);

    public Task SignOffAsync(string self, CancellationToken cancellation) =>
        RunAsync($"DELETE FROM {Roster} WHERE address = @address", self, cancellation);

    /// <summary>Closes pooled connections. SQLite then folds its write-ahead log into the file, which can be copied alone.</summary>
    public void Close()
    {
        if (IsSqlite)
        {
            using var connection = new SqliteConnection(database.ConnectionString);
            SqliteConnection.ClearPool(connection);
        }
    }

    /// <summary>Returns the first column of every row of every statement.</summary>
    private async Task<List<string>> RunAsync(string sql, string? address, CancellationToken cancellation)
    {
        await using var connection = IsSqlite ? new SqliteConnection(database.ConnectionString) : Postgres();
        await connection.OpenAsync(cancellation);
        await using var command = connection.CreateCommand();
        command.CommandText = sql;
        if (address is not null)
        {
            var parameter = command.CreateParameter();
            parameter.ParameterName = "@address";
            parameter.Value = address;
            command.Parameters.Add(parameter);
        }

        var rows = new List<string>();
        await using var reader = await command.ExecuteReaderAsync(cancellation);
        do
        {
            while (await reader.ReadAsync(cancellation))
            {
                rows.Add(reader.GetDataTypeName(0) == "void" ? "" : Convert.ToString(reader.GetValue(0), CultureInfo.InvariantCulture)!);
            }
        }
        while (await reader.NextResultAsync(cancellation));
        return rows;
    }

    // This is a method of its own, so that a run on SQLite never loads Npgsql.
#pragma warning disable CA1859
    private DbConnection Postgres() => new NpgsqlConnection(database.ConnectionString);
#pragma warning restore CA1859
}
