using System.Diagnostics.Metrics;

namespace SweepCluster.Cluster.Hosting;

/// <summary>A node's instruments. Listen to <see cref="Meter"/> itself, since a process may hold several nodes.</summary>
public sealed class NodeMetrics : IDisposable
{
    public const string MeterName = "SweepCluster";

    internal NodeMetrics()
    {
        TilesComputed = Meter.CreateCounter<long>("sweep.worker.tiles", description: "Tiles that this node has computed.");
        PointsComputed = Meter.CreateCounter<long>("sweep.worker.points", description: "Grid points in those tiles.");
        TilesStored = Meter.CreateCounter<long>("sweep.tiles", description: "Tiles that this node's coordinators have stored.");
        PointsStored = Meter.CreateCounter<long>("sweep.points", description: "Grid points in those tiles.");
        Leases = Meter.CreateCounter<long>("sweep.leases", description: "Leases that this node's coordinators have granted.");
        Retries = Meter.CreateCounter<long>("sweep.retries", description: "Leases that were lost, ran out of time or failed.");
        PersistTime = Meter.CreateHistogram<double>("sweep.persist.duration", "s", "Time to store one batch of events.");
        Meter.CreateObservableGauge("sweep.worker.leases", () => LeasesHeld, description: "Leases that this node holds.");
        Meter.CreateObservableGauge("sweep.members", () => Members, description: "Members of the cluster that are up.");
        Meter.CreateObservableGauge("sweep.members.unreachable", () => Unreachable, description: "Members that do not answer.");
    }

    public Meter Meter { get; } = new(MeterName);

    internal Counter<long> TilesComputed { get; }

    internal Counter<long> PointsComputed { get; }

    internal Counter<long> TilesStored { get; }

    internal Counter<long> PointsStored { get; }

    internal Counter<long> Leases { get; }

    internal Counter<long> Retries { get; }

    internal Histogram<double> PersistTime { get; }

    internal int LeasesHeld { get; set; }

    internal int Members { get; set; }

    internal int Unreachable { get; set; }

    public void Dispose() => Meter.Dispose();
}
