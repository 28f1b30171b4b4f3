using LinqToDB;
using LinqToDB.Data;

namespace SweepCluster.Cluster.Storage;

/// <summary>
/// The journal's first write spends a third of a second on loading and compiling linq2db. This runs a query of the same shape on a
/// database in memory, so that it can happen on a spare core while the actors start.
/// </summary>
internal static class QueryWarmUp
{
    public static async Task RunAsync()
    {
        var options = new DataOptions().UseConnectionString(ProviderName.SQLiteMS, "Data Source=:memory:");
        await using var connection = new DataConnection(options);
        await using var create = (await connection.OpenDbConnectionAsync(CancellationToken.None)).CreateCommand();
        create.CommandText = "CREATE TABLE Row (Id TEXT, Number BIGINT, Bytes BLOB)";
        await create.ExecuteNonQueryAsync();
        await connection.InsertAsync(new Row { Id = "a", Number = 1, Bytes = [1] });
    }

    private sealed class Row
    {
        public string Id { get; set; } = "";

        public long Number { get; set; }

        public byte[] Bytes { get; set; } = [];
    }
}
