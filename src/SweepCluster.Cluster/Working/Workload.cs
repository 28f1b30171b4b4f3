using Microsoft.Extensions.Logging;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Monitoring;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Working;

/// <summary>The speed and load of a node's worker, and the reason if it is idle. It is thread-safe.</summary>
internal sealed class Workload(NodeMetrics metrics, ILogger log, Func<double> now)
{
    /// <summary>A notice is repeated with every offer, so one that is this old no longer holds.</summary>
    private const double NoticeSeconds = 5;

    private readonly Lock gate = new();
    private readonly RateMeter rate = new(0);
    private readonly RateMeter busySeconds = new(0);
    private Dictionary<string, int> leases = [];
    private double lastHeld;
    private string notice = "";
    private double noticeUntil;

    /// <summary>How long it is since the worker held a lease, or since the node was made if it never has.</summary>
    public TimeSpan IdleTime
    {
        get
        {
            lock (gate)
            {
                return TimeSpan.FromSeconds(leases.Count > 0 ? 0 : now() - lastHeld);
            }
        }
    }

    /// <summary>Fills in what the worker is doing. The facts must already have its threads.</summary>
    public void Describe(NodeFacts facts)
    {
        lock (gate)
        {
            facts.PointsPerSecond = rate.PerSecond(now());
            facts.Load = Math.Min(1, busySeconds.PerSecond(now()) / facts.Threads);
            facts.Leases = leases.Values.Sum();
            facts.LeasesBySweep.Add(leases);
            facts.Notice = now() < noticeUntil ? notice : "";
        }
    }

    /// <summary>Notes the leases that the worker holds now.</summary>
    public void Hold(IEnumerable<Assignment> assignments)
    {
        var held = assignments.Where(each => each.Held.Count > 0).ToDictionary(each => each.Sweep.Id, each => each.Held.Count);
        metrics.LeasesHeld = held.Values.Sum();
        lock (gate)
        {
            lastHeld = leases.Count > 0 ? now() : lastHeld;
            leases = held;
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

    /// <summary>Notes the time that threads have just spent on tiles, finished or not.</summary>
    public void AddBusy(double seconds)
    {
        lock (gate)
        {
            busySeconds.Add(seconds, now());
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
