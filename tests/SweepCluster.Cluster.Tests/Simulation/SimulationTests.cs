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
        var struck = Seeds.AssertSound(Seeds.Take(2_000), seed => Run(seed, Breakage.None));

        string[] ofLongTiles = ["tile paused", "stopped in a tile", "preempted"];
        Assert.All(
            ["lost", "repeated", "overtaken", "crash", "worker killed", "worker hung", "lease expired", .. ofLongTiles],
            fault => Assert.True(struck.GetValueOrDefault(fault) > 500, $"Too few runs had the fault '{fault}'."));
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
    public void Every_phase_of_the_engine_survives_the_same_faults()
    {
        var sweeps = EngineJobs.All.Select(job => Sweep.Create(job, new() { TilePoints = 7, WalksByBlock = true })).ToList();
        var expected = sweeps.ConvertAll(sweep => Serial.Tally(sweep).Save());

        // These runs compute real tiles, so there is one for every fifty of the toy's.
        Seeds.AssertSound(Seeds.Take(2_000).Where(seed => seed % 50 == 0).Select(seed => seed / 50), seed =>
        {
            var sweep = sweeps[seed % sweeps.Count];
            var conditions = Harsh(new(seed)) with { Parts = 1 + (seed % 3 * 10) };
            var world = new World(new("engine", (_, _) => OpenSweep.Of(sweep)), sweep.JobBytes.ToArray(), conditions, seed);

            // Where a tile has one part it pauses at every chance, so each iteration of a chain takes a lease.
            return (world, FaultOf(world, world.Run(20 * Limit), sweep, expected[seed % sweeps.Count]));
        });

        // Only in a phase of several tiles can the order of merging differ.
        var phases = sweeps.SelectMany(sweep => sweep.Phases).ToList();
        TestContext.Current.TestOutputHelper?.WriteLine(string.Join(", ", phases.Select(phase => $"{phase.Name} {phase.Tiles}")));
        Assert.Superset(EngineJobs.Phases, phases.Where(phase => phase.Tiles > 1).Select(phase => phase.Name).ToHashSet());
    }

    [Fact]
    public void Each_thread_has_a_region_to_itself_until_too_few_are_left()
    {
        const int Regions = 12;
        const int Workers = 4;
        var toy = new ToySweep(Regions * 500) { RegionTiles = 500 };
        var world = new World(ToySource.Create(), toy.Write(), new() { Workers = Workers, Threads = 1 }, seed: 1);

        world.Run(Limit);

        int WorkersIn(int region) => world.Workers.Count(worker => worker.Done.Exists(range => range.First / toy.RegionTiles == region));
        Assert.All(Enumerable.Range(0, Regions - Workers), region => Assert.Equal(1, WorkersIn(region)));
        Assert.Contains(Enumerable.Range(Regions - Workers, Workers), region => WorkersIn(region) > 1);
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

    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    public void A_tile_of_minutes_is_computed_once_though_other_threads_are_idle(int parts)
    {
        var toy = new ToySweep(3) { Parts = parts };
        var world = new World(ToySource.Create(), toy.Write(), new() { Workers = 4, TileSeconds = 300, Parts = parts }, seed: 1);

        var outcome = world.Run(Limit).Outcome!;

        Assert.Equal(0, outcome.Summary.Retries);
        Assert.InRange(world.Now, 150, 460);
        Assert.InRange(world.Workers.Sum(worker => worker.Done.Count), 3, 3 * parts);
    }

    [Fact]
    public void While_each_thread_has_one_long_tile_the_time_left_is_about_right_or_not_given()
    {
        var conditions = new Conditions { Workers = 8, Threads = 4, TileSeconds = 300 };
        var world = new World(ToySource.Create(), new ToySweep(32).Write(), conditions, seed: 1);
        var told = new List<(double Time, Summary Status)>();
        for (var time = 5; time < 450; time += 5)
        {
            world.After(time, () => told.Add((world.Now, world.Host.Status())));
        }

        world.Run(Limit);

        var figures = told.FindAll(one => one.Status.HasSecondsLeft);
        Assert.NotEmpty(figures);
        Assert.All(figures, one => Assert.InRange(one.Status.SecondsLeft, 0, 30 + (3 * (world.Now - one.Time))));
    }

    [Fact]
    public void A_long_tile_ends_though_its_worker_is_killed_every_few_seconds()
    {
        var toy = new ToySweep(1) { Parts = 300 };
        var conditions = new Conditions { Workers = 2, Threads = 1, TileSeconds = 300, Parts = 300, WorkerFault = 0.2, Crash = 0.002 };
        var world = new World(ToySource.Create(), toy.Write(), conditions, seed: 1);

        var outcome = world.Run(Limit).Outcome!;

        Assert.Equal(Serial.Tally(toy).Save(), outcome.Tally.ToByteArray());
        Assert.InRange(outcome.Summary.Retries, 20, long.MaxValue);
        Assert.InRange(world.Workers.Sum(worker => worker.Computed.Seconds), 250, 500);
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
        Preemption = 0.1 * random.NextDouble(),
        Stops = random.Next(4),
    };

    private static (World World, string? Fault) Run(int seed, Breakage breakage)
    {
        var random = new Random(seed);
        var hasLongTiles = seed % 3 == 2;
        var toy = new ToySweep([.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => (long)random.Next(1, hasLongTiles ? 6 : 60))])
        {
            Seed = seed,
            RegionTiles = random.Next(1, 30),
            Parts = hasLongTiles ? random.Next(1, 20) : 1,
        };
        var conditions = Harsh(random) with { Parts = toy.Parts };
        conditions = hasLongTiles ? conditions with { TileSeconds = 3 + (27 * random.NextDouble()) } : conditions;
        var world = new World(ToySource.Create(), (toy with { Breakage = breakage }).Write(), conditions, seed);

        var state = world.Run(Limit);

        world.Strikes("lease expired", state.Outcome?.Summary.Retries ?? 0);
        return (world, FaultOf(world, state, toy, Serial.Tally(toy).Save()));
    }

    private static string? FaultOf(World world, StoredState state, ISweep sweep, byte[] expected)
    {
        if (state.Outcome is not { } outcome)
        {
            return $"never finished. {state.Staged.Failure}";
        }

        var counted = world.Host.Counted.Select(tiles => tiles.ToRange())
            .SelectMany(range => Enumerable.Range((int)range.First, (int)range.Count).Select(tile => (range.Phase, tile)));
        var all = sweep.Phases.SelectMany((phase, index) => Enumerable.Range(0, (int)phase.Tiles).Select(tile => (index, tile)));
        if (!counted.Order().SequenceEqual(all))
        {
            return "missed a tile or counted one twice.";
        }

        return outcome.Tally.Span.SequenceEqual(expected) ? null : "gave another answer.";
    }
}
