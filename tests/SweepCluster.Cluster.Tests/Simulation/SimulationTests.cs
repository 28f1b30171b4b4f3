using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Tests.Toys;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;

namespace SweepCluster.Cluster.Tests.Simulation;

public sealed class SimulationTests
{
    private const double Limit = 20_000;

    [Fact]
    public void Under_every_seeded_mix_of_faults_each_tile_is_counted_once_and_the_answer_is_the_fault_free_one()
    {
        var runs = Enumerable.Range(0, 2_000).Select(seed => Run(seed, Breakage.None)).ToList();

        Assert.All(runs, run => Assert.Null(run.Fault));
        Assert.All(
            ["lost", "repeated", "overtaken", "crash", "worker killed", "worker hung"],
            fault => Assert.True(runs.Count(run => run.World.Faults.ContainsKey(fault)) > 500, $"Too few runs had the fault '{fault}'."));
        Assert.True(runs.Count(run => run.Retries > 0) > 500, "Too few runs had a lease that expired.");
    }

    [Theory]
    [InlineData(nameof(Breakage.TiesGoToTheFirstToArrive))]
    [InlineData(nameof(Breakage.SnapshotForgetsTheBest))]
    public void The_simulation_catches_a_merge_that_is_broken_on_purpose(string breakage) =>
        Assert.Contains(Enumerable.Range(0, 200), seed => Run(seed, Enum.Parse<Breakage>(breakage)).Fault?.Contains("answer") == true);

    [Fact]
    public void A_seed_replays_exactly() =>
        Assert.Equal(Run(7, Breakage.None).World.Host.Counted, Run(7, Breakage.None).World.Host.Counted);

    [Fact]
    public void The_engines_own_tally_survives_the_same_faults()
    {
        var sweep = Sweep.Create(
            Samples.Job(steps: 7) with { Bootstrap = new() { Replicates = 20, Permutations = 50 } }, new() { TilePoints = 7 });
        var (source, expected) = (new SweepSource("engine", (_, _) => OpenSweep.Of(sweep)), Serial.Tally(sweep).Save());

        Assert.All(Enumerable.Range(0, 25), seed =>
            Assert.Equal(
                expected, new World(source, sweep.JobBytes.ToArray(), Harsh(new(seed)), seed).Run(Limit).Outcome?.Tally.ToByteArray()));
    }

    [Fact]
    public void With_no_faults_no_tile_is_retried_and_the_workers_end_together()
    {
        var (toy, conditions) = (new ToySweep(100_000), new Conditions { Workers = 20, Threads = 4 });
        var world = new World(ToySource.Create(), toy.Write(), conditions, seed: 1);

        var outcome = world.Run(Limit).Outcome!;

        Assert.Equal(0, outcome.Summary.Retries);
        Assert.InRange(world.Now / (100_000 * conditions.TileSeconds / 80), 0.95, 1.05);
    }

    private static Conditions Harsh(Random random) => new()
    {
        Workers = random.Next(1, 6),
        Threads = random.Next(1, 4),
        TileSeconds = Math.Pow(10, -2 + (2.5 * random.NextDouble())),
        WriteSeconds = 0.1 * random.NextDouble(),
        Mishap = 0.2 * random.NextDouble(),
        Crash = 0.02 * random.NextDouble(),
        WorkerFault = 0.08 * random.NextDouble(),
    };

    private static (World World, long Retries, string? Fault) Run(int seed, Breakage breakage)
    {
        var random = new Random(seed);
        var toy = new ToySweep([.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => (long)random.Next(1, 60))])
        {
            Seed = seed,
            RegionTiles = random.Next(1, 30),
        };
        var world = new World(ToySource.Create(), (toy with { Breakage = breakage }).Write(), Harsh(random), seed);

        var state = world.Run(Limit);

        var counted = world.Host.Counted.Select(tiles => tiles.ToRange())
            .SelectMany(range => Enumerable.Range((int)range.First, (int)range.Count).Select(tile => (range.Phase, tile)));
        var all = toy.Tiles.SelectMany((tiles, phase) => Enumerable.Range(0, (int)tiles).Select(tile => (phase, tile)));
        var fault = state.Outcome is not { } outcome ? $"never finished. {state.Staged.Failure}"
            : !counted.Order().SequenceEqual(all) ? "missed a tile or counted one twice."
            : !outcome.Tally.Span.SequenceEqual(Serial.Tally(toy).Save()) ? "gave another answer."
            : null;
        return (world, state.Outcome?.Summary.Retries ?? 0, fault is null ? null : $"Seed {seed} {fault}");
    }
}
