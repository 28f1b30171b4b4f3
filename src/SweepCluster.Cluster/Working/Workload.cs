using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Hosting;

namespace SweepCluster.Cluster.Working;

/// <summary>What a node's worker has to say for itself. Thread-safe.</summary>
internal sealed class Workload(NodeContext node)
{
    /// <summary>A notice is repeated with every offer, so one that is this old no longer holds.</summary>
    private const double NoticeSeconds = 5;

    private readonly Lock _gate = new();
    private readonly RateMeter _points = new(0);
    private (string Text, double Until) _notice = ("", 0);

    public (double PointsPerSecond, string Notice) Read()
    {
        lock (_gate)
        {
            return (_points.PerSecond(node.Now), node.Now < _notice.Until ? _notice.Text : "");
        }
    }

    public void Add(long tiles, long points)
    {
        node.Metrics.TilesComputed.Add(tiles);
        node.Metrics.PointsComputed.Add(points);
        lock (_gate)
        {
            _points.Add(points, node.Now);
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
            if (node.Now >= _notice.Until)
            {
                node.Log.WorkerIsIdle(text);
            }

            _notice = (text, node.Now + NoticeSeconds);
        }
    }
}
