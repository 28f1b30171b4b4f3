using Microsoft.Data.Sqlite;
using Npgsql;
using SweepCluster.Cluster.Settings;

namespace SweepCluster.Cluster.Hosting;

/// <summary>Where coordinators store their sweeps. <see cref="ToString"/> leaves out the password.</summary>
public sealed class Database
{
    private readonly string description;

    private Database(string connectionString, string description, string? path)
    {
        ConnectionString = connectionString;
        this.description = description;
        SqlitePath = path;
    }

    /// <summary>The file's full path, or null for PostgreSQL.</summary>
    public string? SqlitePath { get; }

    internal string ConnectionString { get; }

    public static Database Sqlite(string path)
    {
        var full = Path.GetFullPath(path);
        return new(new SqliteConnectionStringBuilder { DataSource = full }.ConnectionString, full, full);
    }

    /// <summary>Reads a <c>postgres://</c> URL, a connection string of psql's or Npgsql's, or the path of an SQLite file.</summary>
    /// <exception cref="FormatException">It is none of these. The message does not repeat the text, which may hold a password.</exception>
    public static Database Parse(string text)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new FormatException("The database is empty. Give a postgres:// URL, a connection string or the path of a file.");
        }

        return PostgresSettings.IsMeant(text) ? Postgres(PostgresSettings.Parse(text)) : Sqlite(text);
    }

    public override string ToString() => description;

    private static Database Postgres(NpgsqlConnectionStringBuilder settings) =>
        new(settings.ConnectionString, PostgresSettings.Describe(settings), null);
}
