namespace SweepCluster.Cluster.Service;

/// <summary>A request was refused, or could not be served. The message is for the user and holds no secret.</summary>
public sealed class SweepServiceException(SweepError error, string message, Exception? cause = null) : Exception(message, cause)
{
    public SweepError Error { get; } = error;
}

public enum SweepError
{
    /// <summary>The job, an option or an id is malformed, or a prefix fits several sweeps.</summary>
    Invalid,

    /// <summary>No sweep has that id.</summary>
    NotFound,

    /// <summary>The sweep's state does not allow it: pausing a finished sweep, or the tally of a running one.</summary>
    Conflict,

    /// <summary>The cluster already has as many live sweeps as it takes.</summary>
    Limit,

    /// <summary>No answer came, as during a failover or while the database is away. Try again.</summary>
    Unavailable,

    /// <summary>The database is damaged, full or cannot be written. Trying again will not help until that is put right.</summary>
    Storage,
}
