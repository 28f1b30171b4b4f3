using System.Runtime.Serialization;
using System.Security.Authentication;
using Google.Protobuf;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging;
using Npgsql;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Monitoring;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cluster.Storage;

/// <summary>Puts the database's faults into words, and logs each once however often it recurs.</summary>
internal sealed class StorageHealth(Database? database, ILogger log)
{
    public const string OutOfMemory =
        "The coordinator's node has run out of memory. Give it more, or run fewer sweeps at once: the finished tiles are kept.";

    private const int SqliteNoMemory = 7;
    private const int SqliteReadOnly = 8;
    private const int SqliteIoError = 10;
    private const int SqliteCorrupt = 11;
    private const int SqliteFull = 13;
    private const int SqliteCannotOpen = 14;
    private const int SqliteNotADatabase = 26;

    private readonly TaskCompletionSource<SweepServiceException> first = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private SweepServiceException? lastFault;
    private string? damage;

    /// <summary>The last fault, until something is stored again.</summary>
    public SweepServiceException? Fault => lastFault;

    public Task<SweepServiceException> FirstFault => first.Task;

    public SweepServiceException Failed(Exception error)
    {
        var fault = Explain(error);
        if (Interlocked.Exchange(ref lastFault, fault)?.Error != fault.Error)
        {
            log.StorageFailed(fault.Message);
        }

        first.TrySetResult(fault);
        return fault;
    }

    /// <summary>Notes that one sweep's entries make no sense, and returns what to tell whoever asks for it.</summary>
    public string Damaged(Exception error)
    {
        var message = DamageMessage(error.Message);
        if (Interlocked.Exchange(ref damage, message) != message)
        {
            log.StorageFailed(message);
        }

        return message;
    }

    /// <summary>The database answered a small query, which ends an outage but says nothing of a full disk.</summary>
    public void Answered()
    {
        if (lastFault?.Error == SweepError.Unavailable)
        {
            Succeeded();
        }
    }

    public void Succeeded()
    {
        if (Interlocked.Exchange(ref lastFault, null) is not null)
        {
            log.StorageIsBack();
        }
    }

    private SweepServiceException Explain(Exception error) => error switch
    {
        OutOfMemoryException or { InnerException: OutOfMemoryException } or SqliteException { SqliteErrorCode: SqliteNoMemory } =>
            LastingFault(OutOfMemory, error),
        SqliteException { SqliteErrorCode: SqliteCorrupt or SqliteNotADatabase } =>
            LastingFault(DamageMessage("SQLite cannot read it."), error),
        InvalidDataException or InvalidProtocolBufferException or SerializationException or InvalidCastException =>
            LastingFault(DamageMessage("An entry cannot be read."), error),
        SqliteException { SqliteErrorCode: SqliteFull } or PostgresException { SqlState: PostgresErrorCodes.DiskFull } =>
            LastingFault($"The disk that holds {database} is full. Free some space and try again: the finished tiles are kept.", error),
        SqliteException { SqliteErrorCode: SqliteIoError } =>
            LastingFault(
                $"Cannot write to {database}: the disk is full or failing. Put that right and try again: the finished tiles are kept.",
                error),
        SqliteException { SqliteErrorCode: SqliteReadOnly or SqliteCannotOpen } or UnauthorizedAccessException =>
            LastingFault(
                $"Cannot write to {database}. Check that it is a file, in a folder that you may write to and that has room.", error),

        // With several hosts there is a fault for each, and a server's own refusal says the most.
        NpgsqlException { InnerException: AggregateException each } =>
            Explain(each.InnerExceptions.MaxBy(inner => inner is PostgresException)!),

        // These say what is wrong with the server's certificate or the password file, where Npgsql only says which step failed.
        NpgsqlException { InnerException: AuthenticationException or InvalidOperationException } => Explain(error.InnerException),

        // The server's own words repeat the user's name, which holds the password too when the colon between them is missing.
        PostgresException { SqlState: PostgresErrorCodes.InvalidPassword or PostgresErrorCodes.InvalidAuthorizationSpecification } => new(
            SweepError.Unavailable,
            $"The database ({database}) cannot be used: it refuses the login. Check the user, the password and its pg_hba.conf."),
        TimeoutException or NpgsqlException { InnerException: TimeoutException } =>
            new(SweepError.Unavailable, $"The database ({database}) cannot be used: it does not answer.", error),
        SqliteException or NpgsqlException or { InnerException: null } =>
            new(SweepError.Unavailable, $"The database ({database}) cannot be used: {error.Message.TrimEnd('.')}.", error),
        _ => Explain(error.InnerException),
    };

    private string DamageMessage(string detail) => $"The stored progress in {database} is damaged. {detail} " +
        (database?.SqlitePath is null ? "Restore a backup, or use an empty database." : "To start over, move or delete that file.");

    private static SweepServiceException LastingFault(string message, Exception cause) => new(SweepError.Storage, message, cause);
}
