using Microsoft.Extensions.Logging;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Monitoring;

/// <summary>Everything that a node logs. While all is well, that is a line when a node or a sweep comes or goes.</summary>
internal static partial class NodeLog
{
    public static void Stored(this ILogger log, string sweep, Event change)
    {
        switch (change)
        {
            case { Staged.Stage: Stage.Failed }:
                log.SweepFailed(sweep, change.Staged.Failure);
                break;
            case { Submitted.Notice.Length: > 0 }:
                log.SweepChanged(sweep, $"goes on. {change.Submitted.Notice.TrimEnd('.')}");
                break;
            case { Submitted: not null } or { Staged.Stage: Stage.Running }:
                log.SweepChanged(sweep, "is running");
                break;
            case { Staged.Stage: Stage.Paused }:
                log.SweepChanged(sweep, "is paused");
                break;
            case { Staged.Stage: Stage.Cancelled }:
                log.SweepChanged(sweep, "was cancelled");
                break;
            case { Finished: not null }:
                log.SweepChanged(sweep, "has finished");
                break;
            case { HasDeleted: true }:
                log.SweepChanged(sweep, "was deleted");
                break;
        }
    }

    [LoggerMessage(LogLevel.Information, "Node {Address} {News}.")]
    public static partial void MemberChanged(this ILogger log, string address, string news);

    [LoggerMessage(LogLevel.Warning, "Node {Address} does not answer.")]
    public static partial void MemberIsUnreachable(this ILogger log, string address);

    [LoggerMessage(LogLevel.Warning, "This node has not joined a cluster yet. {Reason}")]
    public static partial void StillJoining(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Warning, "This node is out of the cluster, and will join it again when it can. {Reason}")]
    public static partial void Rejoining(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Warning, "This node is handing its sweeps over. {Reason}")]
    public static partial void StandingBy(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Information, "This node is becoming a coordinator again. {Reason}")]
    public static partial void CoordinatingAgain(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Error, "This node is stopping. {Reason}")]
    public static partial void GivingUp(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Warning, "{Reason}")]
    public static partial void StorageFailed(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Warning, "The space of a deleted sweep is not yet free. The next deletion tries again. {Reason}")]
    public static partial void SpaceNotFreed(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Warning, "Nothing is kept from sweep {Sweep}. {Reason}")]
    public static partial void NotReused(this ILogger log, string sweep, string reason);

    [LoggerMessage(LogLevel.Information, "The database answers again.")]
    public static partial void StorageIsBack(this ILogger log);

    [LoggerMessage(LogLevel.Warning, "{Reason}")]
    public static partial void WorkerIsIdle(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Error, "The coordinator of sweep {Sweep} met a fault.")]
    public static partial void CoordinatorFailed(this ILogger log, Exception error, string sweep);

    [LoggerMessage("{Source}: {Text}")]
    public static partial void Relay(this ILogger log, LogLevel level, Exception? error, string source, string text);

    [LoggerMessage(LogLevel.Information, "Sweep {Sweep} {News}.")]
    private static partial void SweepChanged(this ILogger log, string sweep, string news);

    [LoggerMessage(LogLevel.Warning, "Sweep {Sweep} has failed. {Reason}")]
    private static partial void SweepFailed(this ILogger log, string sweep, string reason);
}
