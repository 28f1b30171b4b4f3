using Microsoft.Extensions.Logging;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Monitoring;

namespace SweepCluster.Cluster.Working;

/// <summary>The speed of a node's worker, and the reason if it is idle. It is thread-safe.</summary>
internal sealed class Workload(NodeMetrics metrics, ILogger log, Func<double> now)
{
    /// <summary>A notice is repeated with every offer, so one that is this old no longer holds.</summary>
    private const double NoticeSeconds = 5;

    private readonly Lock gate = new();
    private readonly RateMeter rate = new(0);
    private string notice = "";
    private double noticeUntil;

    public (double PointsPerSecond, string Notice) Read()
    {
        lock (gate)
        {
            return (rate.PerSecond(now()), now() < noticeUntil ? notice : "");
        }
    }

    public void Add(long tiles, long points)
    {
        metrics.TilesComputed.Add(tiles);
        metrics.PointsComputed.Add(points);
        lock (gate)
        {
            rate.Add(points, now());
        }
    }

    public void Notify(string text)
    {
        if (text.Length == 0)
        {
            return;
        }

        lock (gate)
        {
            if (now() >= noticeUntil)
            {
                log.WorkerIsIdle(text);
            }

            notice = text;
            noticeUntil = now() + NoticeSeconds;
        }
    }
}
