using LinqToDB;
using LinqToDB.Async;
using LinqToDB.Data;

namespace SweepCluster.Cluster.Storage;

/// <summary>
/// The journal's first queries spend a third of a second on loading and compiling linq2db. This runs queries of the same shapes on a
/// database in memory, so that it happens on a spare core while the actors start.
/// </summary>
internal static class QueryWarmUp
{
    private static readonly Lazy<Task> Writing = new(() => Task.Run(WriteAsync));
    private static readonly Lazy<Task> Reading = new(() => Task.Run(ReadAsync));

    /// <summary>Starts it in the background, once in a process.</summary>
    /// <param name="withReading">A new database needs no reading, which is the slower half.</param>
    public static void Begin(bool withReading)
    {
        _ = Writing.Value;
        _ = withReading ? Reading.Value : null;
    }

    public static Task WriteAsync() => RunAsync(connection => connection.InsertAsync(new Row { Id = "a", Number = 1, Bytes = [1] }));

    public static Task ReadAsync()
    {
        // As in the journal, the id is a parameter and no constant.
        var id = "a";
        return RunAsync(connection => connection.GetTable<Row>().Where(row => row.Id == id).MaxAsync(row => (long?)row.Number));
    }

    private static async Task RunAsync(Func<DataConnection, Task> query)
    {
        var options = new DataOptions().UseConnectionString(ProviderName.SQLiteMS, "Data Source=:memory:");
        await using var connection = new DataConnection(options);
        await using var create = (await connection.OpenDbConnectionAsync(CancellationToken.None)).CreateCommand();
        create.CommandText = "CREATE TABLE Row (Id TEXT, Number BIGINT, Bytes BLOB)";
        await create.ExecuteNonQueryAsync();
        await query(connection);
    }

    private sealed class Row
    {
        public string Id { get; set; } = "";

        public long Number { get; set; }

        public byte[] Bytes { get; set; } = [];
    }
}
