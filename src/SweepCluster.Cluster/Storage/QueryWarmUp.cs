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
    private static readonly Lazy<Task> Running = new(() => Task.Run(RunAsync));

    /// <summary>Starts it in the background, once in a process.</summary>
    public static void Begin() => _ = Running.Value;

    public static async Task RunAsync()
    {
        var options = new DataOptions().UseConnectionString(ProviderName.SQLiteMS, "Data Source=:memory:");
        await using var connection = new DataConnection(options);
        await using var create = (await connection.OpenDbConnectionAsync(CancellationToken.None)).CreateCommand();
        create.CommandText = "CREATE TABLE Row (Id TEXT, Number BIGINT, Bytes BLOB)";
        await create.ExecuteNonQueryAsync();
        var row = new Row { Id = "a", Number = 1, Bytes = [1] };
        await connection.GetTable<Row>().Where(each => each.Id == row.Id).MaxAsync(each => (long?)each.Number);
        await connection.InsertAsync(row);
    }

    private sealed class Row
    {
        public string Id { get; set; } = "";

        public long Number { get; set; }

        public byte[] Bytes { get; set; } = [];
    }
}
