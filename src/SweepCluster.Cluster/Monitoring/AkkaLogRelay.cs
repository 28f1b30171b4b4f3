using Akka.Actor;
using Akka.Event;
using Microsoft.Extensions.Logging;
using LogLevel = Microsoft.Extensions.Logging.LogLevel;

namespace SweepCluster.Cluster.Monitoring;

/// <summary>
/// Passes on what Akka logs. It warns many times a second of every lost connection and failed write, which the node reports once and
/// in its own words, so those become debug lines.
/// </summary>
internal sealed class AkkaLogRelay(ILogger log) : UntypedActor
{
    /// <summary>A refused certificate is tried again every second, and worth a line now and then.</summary>
    private const long RepeatMilliseconds = 60_000;

    private long tlsQuietUntil;

    protected override void OnReceive(object message)
    {
        if (message is not LogEvent entry)
        {
            return;
        }

        var text = entry.Message?.ToString() ?? "";
        if (text.Contains("TLS handshake failed", StringComparison.OrdinalIgnoreCase) && Environment.TickCount64 >= tlsQuietUntil)
        {
            tlsQuietUntil = Environment.TickCount64 + RepeatMilliseconds;
            log.Relay(
                LogLevel.Warning,
                null,
                "TLS",
                "A connection with another node was refused. Both need certificates from the same authority.");
        }

        var isOurFault = entry is Error && entry.Cause?.StackTrace?.Contains(nameof(SweepCluster), StringComparison.Ordinal) == true;
        var level = isOurFault ? LogLevel.Error : LogLevel.Debug;
        log.Relay(level, entry.Cause, entry.LogSource, text);
    }
}
