using Google.Protobuf;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Storage;
using SweepCluster.Cluster.Wire;

namespace SweepCluster.Cluster.Tests.Simulation;

/// <summary>What a simulated cluster is like. Times are in seconds, and the rest are chances.</summary>
internal sealed record Conditions
{
    public int Workers { get; init; } = 3;

    public int Threads { get; init; } = 2;

    /// <summary>On average. A lease's tiles take from half to one and a half times as long.</summary>
    public double TileSeconds { get; init; } = 0.05;

    /// <summary>Of a tile. It can pause between any two.</summary>
    public int Parts { get; init; } = 1;

    public double Latency { get; init; } = 0.0005;

    public double WriteSeconds { get; init; } = 0.005;

    /// <summary>How long a message that it sends or receives keeps the coordinator busy.</summary>
    public Func<IMessage, double> Cost { get; init; } = _ => 0;

    /// <summary>That a message is lost, and again that it is repeated, and again that it is held up for some seconds.</summary>
    public double Mishap { get; init; }

    /// <summary>That the coordinator dies at any one message or write.</summary>
    public double Crash { get; init; }

    /// <summary>That a worker dies, or hangs for longer than its leases last, as it starts one.</summary>
    public double WorkerFault { get; init; }

    /// <summary>That another sweep takes a lease's thread for up to half a minute, in the middle of a tile.</summary>
    public double Preemption { get; init; }

    /// <summary>How often a user pauses the sweep, or cancels it, in its first minute. It is always set going again.</summary>
    public int Stops { get; init; }
}

/// <summary>A sweep's coordinator, its journal and its workers, in simulated time.</summary>
internal sealed class World : Timeline
{
    public World(SweepSource source, byte[] job, Conditions conditions, int seed)
        : base(seed)
    {
        Conditions = conditions;
        var sweep = source.Open(job, new());
        Workers = [.. Enumerable.Range(0, conditions.Workers)
            .Select(index => new SimulatedWorker(this, $"worker-{index}", sweep, source.Fingerprint))];
        Host = new(this, source, sweep);
    }

    public Conditions Conditions { get; }

    public SimulatedHost Host { get; }

    public IReadOnlyList<SimulatedWorker> Workers { get; }

    public void Send(Action deliver)
    {
        var copies = Strikes("lost", Conditions.Mishap) ? 0 : Strikes("repeated", Conditions.Mishap) ? 2 : 1;
        for (var copy = 0; copy < copies; copy++)
        {
            After(Conditions.Latency + (Strikes("overtaken", Conditions.Mishap) ? 8 * Random.NextDouble() : 0), deliver);
        }
    }

    /// <summary>Runs until the end of the sweep is stored, and returns what a new coordinator would read from the journal.</summary>
    public StoredState Run(double limit)
    {
        Host.Start();
        for (var stop = 0; stop < Conditions.Stops; stop++)
        {
            After(60 * Random.NextDouble(), () => Steer(Random.Next(2) == 0 ? Stage.Paused : Stage.Cancelled));
        }

        if (Conditions.Stops > 0)
        {
            KeepResuming();
        }

        RunUntil(limit, () => Host.HasStoredTheEnd);
        return Host.Recover().State;
    }

    public IEnumerable<SimulatedWorker> Addressees(Peer peer) =>
        peer == Peer.EveryWorker ? Workers : peer.Handle is SimulatedWorker one ? [one] : [];

    private void Steer(Stage stage) => Host.Receive(new Steer { Stage = stage }, new("client"));

    // Any request may die with a coordinator.
    private void KeepResuming() => After(10 * Random.NextDouble(), () =>
    {
        Host.Submit();
        Steer(Stage.Running);
        KeepResuming();
    });
}
