using System.Diagnostics;
using Google.Protobuf;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Benchmarks.WholeRuns;
using SweepCluster.Cluster.Tests.Simulation;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Coordination;

internal sealed class ManyWorkers : IBenchmark
{
    /// <summary>About how long each sweep would take if no worker ever waited.</summary>
    private const double IdealSeconds = 300;

    /// <summary>A link of 1 Gbit/s.</summary>
    private const double ByteSeconds = 8e-9;

    public string Name => "many-workers";

    public string About => "A simulation: the real state machine deals a five-minute sweep in simulated time, with costs measured here.";

    public async Task RunAsync(Bench bench)
    {
        var tiles = MeasureTiles(bench);
        using var postgres = new PostgresServer(durable: true);
        double message, result;
        await using (var nodes = await TwoNodes.StartAsync(postgres.Url))
        {
            message = (await bench.RepeatAsync(nodes.MessageSecondsAsync)).Median();
            result = 1 / (await bench.RepeatAsync(() => nodes.ResultsASecondAsync(50_000))).Median();
        }

        Console.WriteLine(
            $"Measured: a tile of the paper {tiles.Seconds * 1e3:0.00} ms; a message {message * 1e6:0} µs; storing a result " +
            $"{result * 1e6:0} µs; a lease's bounds {tiles.BriefBytes / 1e3:0} kB and {tiles.BriefSeconds * 1e6:0} µs; a result " +
            $"{tiles.PartialBytes / 1e3:0} kB and {tiles.MergeSeconds * 1e6:0} µs to merge.\n");
        double Cost(IMessage sent) => message + sent switch
        {
            Grant grant => grant.Leases.Count * (tiles.BriefSeconds + (tiles.BriefBytes * ByteSeconds)),
            Report report => report.Results.Count * (result + tiles.MergeSeconds + (tiles.PartialBytes * ByteSeconds)),
            _ => 0,
        };

        var table = new MarkdownTable("Workers", "Threads each", "Workers busy", "Coordinator busy");
        foreach (var (workers, threads) in new[] { (100, 1), (1_000, 1), (1_000, 8), (3_000, 1), (10_000, 1), (1_000, 32) })
        {
            var conditions = new Conditions { Workers = workers, Threads = threads, TileSeconds = tiles.Seconds, Cost = Cost };
            var count = (long)(IdealSeconds * workers * threads / tiles.Seconds);
            var sweep = new EmptySweep(count, int.MaxValue, (int)tiles.BriefBytes, (int)tiles.PartialBytes);
            var world = new World(EmptySweep.Source(), sweep.Write(), conditions, seed: 1);
            var busy = world.Run(limit: 2 * IdealSeconds).Outcome is null ? "under 50" : $"{100 * BusyShare(world, count):0}";
            table.Add($"{workers:N0}", $"{threads}", $"{busy} %", $"{100 * world.Host.BusySeconds / world.Now:0} %");
        }

        table.Print();
    }

    /// <summary>The share of the threads' time that went on computing. A tile that was computed twice counts once.</summary>
    private static double BusyShare(World world, long tiles)
    {
        var secondsATile = world.Workers.Sum(worker => worker.Computed.Seconds) / world.Workers.Sum(worker => worker.Computed.Tiles);
        return tiles * secondsATile / (world.Now * world.Workers.Count * world.Conditions.Threads);
    }

    /// <summary>Runs the search of the paper with a finer grid, in leases of about a tenth of a second, and takes the means.</summary>
    private static TileCosts MeasureTiles(Bench bench)
    {
        var sweep = SpecFile.Load(PaperSpec.Write(bench, PaperSpec.R0Step / 10)).Sweep;
        var (tally, runner, leases) = (sweep.Begin(), sweep.CreateRunner(Simd.Widest), new List<TileCosts>());
        for (long tile = 0; tile < sweep.Phases[0].Tiles;)
        {
            var (range, clock) = (new TileRange(0, tile, Math.Min(tile + 500, sweep.RangeEnd(0, tile))), Stopwatch.StartNew());
            var (brief, briefed) = (tally.Brief(range), clock.Elapsed.TotalSeconds);
            var (outcome, ran) = (runner.Run(range, brief, () => false), clock.Elapsed.TotalSeconds);
            tally.Merge(range, outcome.Partial);
            leases.Add(new((ran - briefed) / range.Count, brief.Length, briefed, outcome.Partial.Length, clock.Elapsed.TotalSeconds - ran));
            tile = range.End;
        }

        return new(
            leases.Average(lease => lease.Seconds),
            leases.Average(lease => lease.BriefBytes),
            leases.Median(lease => lease.BriefSeconds),
            leases.Average(lease => lease.PartialBytes),
            leases.Median(lease => lease.MergeSeconds));
    }

    private sealed record TileCosts(double Seconds, double BriefBytes, double BriefSeconds, double PartialBytes, double MergeSeconds);
}
