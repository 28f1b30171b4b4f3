using Microsoft.Extensions.Logging;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Monitoring;

namespace SweepCluster.Cluster.Working;

/// <summary>The speed of a node's worker, and the reason if it is idle. It is thread-safe.</summary>
internal sealed class Workload(NodeMetrics metrics, ILogger log, Func<double> now)
{
    /// <summary>A notice is repeated with every offer, so one that is this old no longer holds.</summary>
    private const double NoticeSeconds = 5;

    private readonly Lock _gate = new();
    private readonly RateMeter _points = new(0);
    private string _notice = "";
    private double _noticeUntil;

    public (double PointsPerSecond, string Notice) Read()
    {
        lock (_gate)
        {
            return (_points.PerSecond(now()), now() < _noticeUntil ? _notice : "");
        }
    }

    public void Add(long tiles, long points)
    {
        metrics.TilesComputed.Add(tiles);
        metrics.PointsComputed.Add(points);
        lock (_gate)
        {
            _points.Add(points, now());
        }
    }

    public void Notify(string text)
    {
        if (text.Length == 0)
        {
            return;
        }

        lock (_gate)
        {
            if (now() >= _noticeUntil)
            {
                log.WorkerIsIdle(text);
            }

            _notice = text;
            _noticeUntil = now() + NoticeSeconds;
        }
    }
}
