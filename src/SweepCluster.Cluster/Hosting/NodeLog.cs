using Microsoft.Extensions.Logging;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Hosting;

/// <summary>Everything that a node logs. While all is well, that is a line when a node or a sweep comes or goes.</summary>
internal static partial class NodeLog
{
    public static void Stored(this ILogger log, string sweep, Event change)
    {
        if (change.Staged is { Stage: Stage.Failed })
        {
            log.SweepFailed(sweep, change.Staged.Failure);
        }
        else if ((change.Submitted is not null
            ? Stage.Running
            : change.Finished is not null ? Stage.Finished : change.Staged?.Stage) is { } stage)
        {
            var news = stage switch
            {
                Stage.Running => "is running",
                Stage.Paused => "is paused",
                Stage.Finished => "has finished",
                _ => "was cancelled",
            };
            log.SweepChanged(sweep, news);
        }
    }

    [LoggerMessage(LogLevel.Information, "Node {Address} {News}.")]
    public static partial void MemberChanged(this ILogger log, string address, string news);

    [LoggerMessage(LogLevel.Warning, "Node {Address} does not answer.")]
    public static partial void MemberIsUnreachable(this ILogger log, string address);

    [LoggerMessage(LogLevel.Warning, "This node has not joined a cluster yet. {Reason}")]
    public static partial void StillJoining(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Error, "This node is stopping. {Reason}")]
    public static partial void GivingUp(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Warning, "{Reason}")]
    public static partial void StorageFailed(this ILogger log, string reason);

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
