using System.Data.Common;
using Microsoft.Data.Sqlite;
using SweepCluster.Cluster.Postgres;

namespace SweepCluster.Cluster.Hosting;

/// <summary>Where coordinators store their sweeps. <see cref="ToString"/> leaves out the password.</summary>
public sealed class Database
{
    private Database(string? sqlitePath, PostgresDatabase? postgres) => (SqlitePath, Postgres) = (sqlitePath, postgres);

    /// <summary>The file's full path, or null for PostgreSQL.</summary>
    public string? SqlitePath { get; }

    /// <summary>Null for SQLite, so that a run on a file never loads Npgsql.</summary>
    internal PostgresDatabase? Postgres { get; }

    internal string SqliteConnectionString => new SqliteConnectionStringBuilder { DataSource = SqlitePath }.ConnectionString;

    public static Database Sqlite(string path) => new(Path.GetFullPath(path), null);

    /// <summary>
    /// Reads a <c>postgres://</c> URL, a connection string of psql's or Npgsql's, or the path of an SQLite file. What the text leaves
    /// out comes from libpq's variables and files.
    /// </summary>
    /// <exception cref="FormatException">It is none of these. The message does not repeat the text, which may hold a password.</exception>
    public static Database Parse(string text)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new FormatException("The database is empty. Give a postgres:// URL, a connection string or the path of a file.");
        }

        return GivenSettings.IsMeant(text) ? new(null, PostgresDatabase.Parse(text)) : Sqlite(text);
    }

    public override string ToString() => SqlitePath ?? Postgres!.ToString();

    /// <summary>The connection is not yet open.</summary>
    internal DbConnection CreateConnection() => Postgres?.CreateConnection() ?? new SqliteConnection(SqliteConnectionString);

    /// <summary>SQLite then folds its write-ahead log into the file, which can be copied alone.</summary>
    internal void CloseIdleConnections()
    {
        if (Postgres is not null)
        {
            Postgres.CloseIdleConnections();
            return;
        }

        using var connection = new SqliteConnection(SqliteConnectionString);
        SqliteConnection.ClearPool(connection);
    }
}
