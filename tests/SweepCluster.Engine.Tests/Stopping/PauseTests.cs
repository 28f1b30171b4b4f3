using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods.Estimate;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tests.Estimating;
using SweepCluster.Engine.Wire;
using SweepCluster.Testing;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Engine.Tests.Stopping;

/// <summary>Tiles that pause, and go on in other company on another runner.</summary>
public sealed class PauseTests
{
    private static readonly Job Counted = Samples.Job(regions: 1) with
    {
        Fit = new() { Loss = LossKind.Poisson },
        Grid = [new("recorded", [0.5])],
        Estimate = [new("r0", 2, 3), new("drop", 0, 0.4)],
        Optimiser = new() { Starts = 3 },
    };

    [Theory]
    [InlineData("a day of change", "estimate intervals")]
    [InlineData("a large group", "estimate intervals")]
    [InlineData("a poor estimate", "intervals")]
    [InlineData("a random fit", "estimate intervals")]
    [InlineData("a posterior", "posterior")]
    [InlineData("pooled priors", "posterior")]
    [InlineData("chains that never mix", "posterior")]
    [InlineData("a grid", "search near-best bootstrap permutation")]
    [InlineData("a simulation", "simulate")]
    public void Tiles_that_pause_at_every_chance_give_the_same_tally(string kind, string pausing)
    {
        var sweep = Sweep.Create(JobOf(kind));

        var (tally, paused) = RunWithPauses(sweep, new Random(1));

        Assert.Equal(Serial.Tally(sweep).Save(), tally.Save());
        Assert.Superset(pausing.Split(' ').ToHashSet(), paused);
    }

    [Theory]
    [InlineData(true, 1 << 17)]
    [InlineData(false, 1 << 17)]
    [InlineData(true, 300)]
    public void A_grid_that_pauses_between_branches_gives_what_whole_tiles_give(bool prunes, int tilePoints)
    {
        var r0 = new Setting("r0", [2, 2.5]);
        var job = Samples.Job(regions: 1) with
        {
            Fit = new() { Tolerance = 0.5 },
            Grid = [Samples.Axis("recorded", 0.3, 0.7, 70), Samples.Axis("lockdown", 15, 35, 6), new("drop", [0.3, 0.45]), r0],
            Optimiser = new() { Starts = 1, Intervals = false },
            Bootstrap = new() { Replicates = 10, Permutations = 10 },
        };
        var inParts = Sweep.Create(job, new() { WalksByBlock = true, Prune = prunes, TilePoints = tilePoints });

        var (tally, paused) = RunWithPauses(inParts, new Random(2));

        Assert.Equal(Serial.Tally(Sweep.Create(job)).Save(), tally.Save());
        Assert.Superset(new HashSet<string> { "search", "near-best", "bootstrap" }, paused);
        var plan = new Plan(job, new(), (_, _) => { });
        Assert.NotEqual(Dependence.None, plan.ArrangementOf(plan.Regions[0]).Late);
    }

    [Fact]
    public void A_tally_keeps_the_furthest_progress_whatever_the_order_and_none_once_the_sweep_has_ended()
    {
        var sweep = Sweep.Create(JobOf("a day of change") with { Optimiser = new() { Starts = 1, Intervals = false } });
        var runner = sweep.CreateRunner(Simd.Widest);
        var range = new TileRange(sweep.Phases.Count - 1, 0, 1);
        var tally = Before(sweep, range.Phase);
        var early = runner.Run(range, tally.Brief(range), () => false, () => true);
        tally.Merge(early.Done, early.Partial);
        var late = runner.Run(range, tally.Brief(range), () => false, () => true);
        tally.Merge(late.Done, late.Partial);

        var reversed = Before(sweep, range.Phase);
        reversed.Merge(late.Done, late.Partial);
        reversed.Merge(early.Done, early.Partial);
        Assert.NotEqual(early.Partial, late.Partial);
        Assert.Equal(tally.Save(), reversed.Save());

        tally.Merge(range, runner.Run(range, tally.Brief(range), () => false).Partial);
        tally.Merge(late.Done, late.Partial);
        Assert.Equal(Serial.Tally(sweep).Save(), tally.Save());
    }

    [Theory]
    [InlineData("a large group")]
    [InlineData("a posterior")]
    public void A_sweep_with_the_bundled_tiles_of_earlier_releases_gives_the_same_tally(string kind)
    {
        var single = Sweep.Create(JobOf(kind));
        var bundled = Sweep.Create(JobOf(kind), new() { HasBundledTiles = true });

        Assert.Equal(Serial.Tally(single).Save(), Serial.Tally(bundled).Save());
        Assert.True(bundled.Phases[^1].Tiles < single.Phases[^1].Tiles);
    }

    private static Job JobOf(string kind) => kind switch
    {
        "a day of change" => Counted with { Estimate = [.. Counted.Estimate, new("lockdown", 10, 40)] },
        "a grid" => Samples.Job(regions: 2, steps: 5) with
        {
            Model = Stiff.Model(rate: 1),
            Fit = new() { Tolerance = 0.5 },
            Grid = [Samples.Axis("r0", 2, 3, 37), Samples.Axis("drop", 0, 0.5, 4), Samples.Axis("recorded", 0.3, 0.7, 2)],
            Optimiser = new() { Starts = 1, Intervals = false },
            Bootstrap = new() { Replicates = 10, Permutations = 10 },
        },
        "a random fit" => RandomCase.Tiny,
        "a simulation" => Stiff.Jobs(rate: 1)[^1] with { Grid = [Samples.Axis("r0", 2, 3, 37)] },
        "pooled priors" => Pooled.Small(chains: 17),
        "chains that never mix" => Wave(seed: 1) with
        {
            Model = Fits.Curve("height^2 * sin(2.4 * t)", new Models.Parameter("height")),
            Series = [new("y", LossKind.Normal) { Sd = "0.1" }],
            Estimate = [new("height", -3, 3) { Prior = "Normal(0, 1)" }],
            Optimiser = new(),
            Posterior = PosteriorOptions.ForNuts with { Samples = 112 },
        },
        "a large group" => Fits.Towns(7) with { Optimiser = new() { Starts = 2 } },
        "a poor estimate" => Enumerable.Range(1, 20).Select(Wave).First(IsImprovedByProfiles),
        _ => Counted with { Posterior = new() { Priors = [new("r0", 2, 3), new("drop", 0, 0.4)], Chains = 19, Samples = 76, BurnIn = 30 } },
    };

    private static Job Wave(int seed) => new()
    {
        Model = Fits.Curve("height * sin(speed * t)", new("height"), new("speed")),
        Series = [new("y", LossKind.Normal) { Sd = "3" }],
        Estimate = [new("height", 0.1, 3), new("speed", 0.1, 3)],
        Optimiser = new() { Starts = 1, Seed = seed },
        Regions = [Fits.Numbered("Wave", Enumerable.Range(1, 12).Select(t => new Measurement(t, 2 * Math.Sin(2.4 * t))))],
    };

    private static bool IsImprovedByProfiles(Job job)
    {
        var saved = TallyMessage.Parser.ParseFrom(Serial.Tally(Sweep.Create(job)).Save());
        return EstimateMessage.Parser.ParseFrom(saved.Regions[0]).Improved.Count > 0;
    }

    private static ITally Before(Sweep sweep, int phase)
    {
        var tally = sweep.Begin();
        for (var earlier = 0; earlier < phase; earlier++)
        {
            Serial.RunPhase(sweep, earlier, tally, sweep.CreateRunner(Simd.Widest));
        }

        return tally;
    }

    /// <summary>Each range is a random run of open tiles, and starts from a tally that was saved and restored.</summary>
    private static (ITally Tally, HashSet<string> PausedPhases) RunWithPauses(Sweep sweep, Random random)
    {
        ITileRunner[] runners = [sweep.CreateRunner(Simd.Widest), sweep.CreateRunner(SimdWidth.Scalar)];
        var tally = sweep.Begin();
        var paused = new HashSet<string>();
        foreach (var (number, phase) in sweep.Phases.Index())
        {
            var open = Enumerable.Range(0, (int)phase.Tiles).ToList();
            while (open.Count > 0)
            {
                var first = open[random.Next(open.Count)];
                var count = Enumerable.Range(first, 1 + random.Next(20)).TakeWhile(open.Contains).Count();
                var range = new TileRange(number, first, Math.Min(first + count, sweep.RangeEnd(number, first)));
                var runner = runners[random.Next(runners.Length)];
                var outcome = runner.Run(range, tally.Brief(range), () => false, () => phase.Name != "posterior" || random.Next(20) == 0);
                tally.Merge(outcome.Done, outcome.Partial);
                tally = sweep.Restore(tally.Save());
                open.RemoveAll(tile => tile >= first && tile < outcome.Done.End);
                paused.UnionWith(outcome.Done == range ? [] : [phase.Name]);
            }
        }

        return (tally, paused);
    }
}
