using System.Data;
using System.Data.Common;
using SweepCluster.Cluster.Hosting;

namespace SweepCluster.Cluster.Storage;

/// <summary>
/// Creates the tables, and stores the <see cref="Roster"/>. Akka.Persistence.Sql could create its own two, but not safely when
/// several nodes start at once.
/// </summary>
internal sealed class Tables(Database database)
{
    public const string Journal = "sweep_journal";
    public const string Snapshots = "sweep_snapshot";

    private const string Signatures = "sweep_roster";
    private const string Processes = "sweep_process";

    /// <summary>The timeout frees the lock of a node that freezes inside a transaction. The lock's number spells "sweep".</summary>
    private const string PostgresLock = "SET LOCAL idle_in_transaction_session_timeout = '3s'; SELECT pg_advisory_xact_lock(495891539312)";

    /// <summary>Ends the sessions that have written to our tables, have long said nothing more, and hold up another.</summary>
    private const string EndAbandonedWrites = $"""
        SELECT pg_terminate_backend(pid) FROM pg_stat_activity
        WHERE datname = current_database() AND usename = current_user AND backend_xid IS NOT NULL
          AND wait_event = 'ClientRead' AND state_change < now() - interval '5 seconds'
          AND pid IN (SELECT unnest(pg_blocking_pids(pid)) FROM pg_stat_activity WHERE wait_event_type = 'Lock')
          AND pid IN (SELECT pid FROM pg_locks
                      WHERE mode = 'RowExclusiveLock' AND relation IN ('{Journal}'::regclass, '{Snapshots}'::regclass))
        """;

    private bool IsSqlite => database.SqlitePath is not null;

    public async Task CreateAsync(CancellationToken cancellation)
    {
        if (database.SqlitePath is { } path)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        }

        await using var connection = await OpenAsync(cancellation);
        if (IsSqlite)
        {
            if (await RunAsync(connection, "PRAGMA quick_check(1)", [], cancellation) is not [["ok"]])
            {
                throw new InvalidDataException();
            }

            // The first of these has an effect only on a new file.
            await RunAsync(connection, "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL", [], cancellation);
        }

        var serial = IsSqlite ? "INTEGER" : "BIGSERIAL";
        var bytes = IsSqlite ? "BLOB" : "BYTEA";
        var sql = $"""
            CREATE TABLE IF NOT EXISTS {Journal} (
              ordering {serial} PRIMARY KEY, persistence_id TEXT NOT NULL, sequence_number BIGINT NOT NULL, created BIGINT NOT NULL,
              deleted BOOLEAN NOT NULL, identifier INTEGER, manifest TEXT, message {bytes} NOT NULL, tags TEXT, writer_uuid TEXT,
              UNIQUE (persistence_id, sequence_number));
            CREATE TABLE IF NOT EXISTS {Snapshots} (
              persistence_id TEXT NOT NULL, sequence_number BIGINT NOT NULL, created BIGINT NOT NULL, serializer_id INTEGER,
              manifest TEXT, snapshot {bytes}, PRIMARY KEY (persistence_id, sequence_number));
            CREATE TABLE IF NOT EXISTS {Signatures} (address TEXT PRIMARY KEY, seen DOUBLE PRECISION NOT NULL);
            CREATE TABLE IF NOT EXISTS {Processes} (address TEXT PRIMARY KEY, incarnation BIGINT NOT NULL, seen DOUBLE PRECISION NOT NULL);
            """;
        await using var transaction = await BeginAloneAsync(connection, cancellation);
        await RunAsync(connection, sql, [], cancellation);
        await transaction.CommitAsync(cancellation);
    }

    /// <summary>Frees the space of deleted rows. An SQLite file shrinks, and PostgreSQL at least uses the space again.</summary>
    public async Task ReclaimAsync(CancellationToken cancellation)
    {
        await using var connection = await OpenAsync(cancellation);
        if (!IsSqlite)
        {
            await RunAsync(connection, $"VACUUM {Journal}, {Snapshots}", [], cancellation);
            return;
        }

        // A file of the first release cannot shrink in place until it has been rewritten once.
        var shrinksInPlace = await RunAsync(connection, "PRAGMA auto_vacuum", [], cancellation) is [[2L]];
        var shrink = shrinksInPlace ? "PRAGMA incremental_vacuum" : "PRAGMA auto_vacuum = INCREMENTAL; VACUUM";
        await RunAsync(connection, $"{shrink}; PRAGMA wal_checkpoint(TRUNCATE)", [], cancellation);
    }

    /// <summary>
    /// A node that is cut off in the middle of a write leaves its transaction open until TCP gives up, which takes hours. The node that
    /// takes over its sweep would wait for that to store the same row. This is only a remedy, so a failure is left for the next try.
    /// </summary>
    public async Task TryEndAbandonedWritesAsync(CancellationToken cancellation)
    {
        if (IsSqlite)
        {
            return;
        }

        try
        {
            await using var connection = await OpenAsync(cancellation);
            await RunAsync(connection, EndAbandonedWrites, [], cancellation);
        }
        catch (DbException)
        {
        }
    }

    /// <param name="table"><see cref="Journal"/> or <see cref="Snapshots"/>.</param>
    public async Task<bool> HasRowsAsync(string table, CancellationToken cancellation)
    {
        await using var connection = await OpenAsync(cancellation);
        return await RunAsync(connection, $"SELECT 1 FROM {table} LIMIT 1", [], cancellation) is not [];
    }

    public Task ProbeAsync(CancellationToken cancellation) => HasRowsAsync(Journal, cancellation);

    /// <summary>Reads the roster, lets the caller change it and stores the changes, while no other node can do the same.</summary>
    public async Task<T> UpdateRosterAsync<T>(Func<Roster, T> change, CancellationToken cancellation)
    {
        await using var connection = await OpenAsync(cancellation);
        await using var transaction = await BeginAloneAsync(connection, cancellation);
        Task<List<object[]>> Run(string sql, params object[] values) => RunAsync(connection, sql, values, cancellation);

        var clock = await Run(IsSqlite ? "SELECT unixepoch('subsec')" : "SELECT extract(epoch FROM clock_timestamp())::float8");
        var signatures = (await Run($"SELECT address, seen FROM {Signatures}")).ToDictionary(row => (string)row[0], row => (double)row[1]);
        var processes = (await Run($"SELECT address, incarnation, seen FROM {Processes}"))
            .ToDictionary(row => (string)row[0], row => new Presence((long)row[1], (double)row[2]));

        var roster = new Roster((double)clock[0][0]) { Signatures = new(signatures), Processes = new(processes) };
        var result = change(roster);

        foreach (var (address, _) in signatures.Except(roster.Signatures))
        {
            await Run($"DELETE FROM {Signatures} WHERE address = @p0", address);
        }

        foreach (var (address, _) in processes.Except(roster.Processes))
        {
            await Run($"DELETE FROM {Processes} WHERE address = @p0", address);
        }

        foreach (var (address, seen) in roster.Signatures.Except(signatures))
        {
            await Run($"INSERT INTO {Signatures} VALUES (@p0, @p1) ON CONFLICT (address) DO NOTHING", address, seen);
        }

        foreach (var (address, process) in roster.Processes.Except(processes))
        {
            await Run($"INSERT INTO {Processes} VALUES (@p0, @p1, @p2)", address, process.Incarnation, process.Seen);
        }

        await transaction.CommitAsync(cancellation);
        return result;
    }

    public void Close() => database.CloseIdleConnections();

    /// <param name="values">They stand for <c>@p0</c>, <c>@p1</c> and so on.</param>
    private static async Task<List<object[]>> RunAsync(DbConnection connection, string sql, object[] values, CancellationToken cancellation)
    {
        await using var command = connection.CreateCommand();
        command.CommandText = sql;
        foreach (var (index, value) in values.Index())
        {
            var parameter = command.CreateParameter();
            parameter.ParameterName = $"@p{index}";
            parameter.Value = value;
            command.Parameters.Add(parameter);
        }

        var rows = new List<object[]>();
        await using var reader = await command.ExecuteReaderAsync(cancellation);
        while (await reader.ReadAsync(cancellation))
        {
            rows.Add(new object[reader.FieldCount]);
            reader.GetValues(rows[^1]);
        }

        // Later statements run, and report their faults, only as their results are reached.
        while (await reader.NextResultAsync(cancellation))
        {
        }

        return rows;
    }

    /// <summary>Begins a transaction that holds off those of other nodes. On SQLite every transaction does that.</summary>
    private async Task<DbTransaction> BeginAloneAsync(DbConnection connection, CancellationToken cancellation)
    {
        var transaction = await connection.BeginTransactionAsync(IsolationLevel.ReadCommitted, cancellation);
        if (!IsSqlite)
        {
            await using var command = connection.CreateCommand();
            command.CommandText = PostgresLock;
            await command.ExecuteNonQueryAsync(cancellation);
        }

        return transaction;
    }

    private async Task<DbConnection> OpenAsync(CancellationToken cancellation)
    {
        var connection = database.CreateConnection();
        try
        {
            await connection.OpenAsync(cancellation);
            return connection;
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }
}
