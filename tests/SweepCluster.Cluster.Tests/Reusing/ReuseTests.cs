using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;
using static SweepCluster.Cluster.Tests.Reusing.Submissions;

namespace SweepCluster.Cluster.Tests.Reusing;

/// <summary>
/// The real engine behind the coordinator's state machine. Whatever is kept, the tally must be that of a run from nothing.
/// </summary>
public sealed class ReuseTests
{
    private static readonly SweepOptions SmallTiles = new() { TilePoints = 20 };

    private static readonly Job First = Samples.Job(regions: 2, steps: 6) with
    {
        Bootstrap = new() { Replicates = 20, Permutations = 30 },
        Posterior = new() { Priors = [new("r0", 2, 3), new("drop", 0, 0.4), new("recorded", 0.1, 0.9)], Samples = 160, BurnIn = 40 },
    };

    private static readonly Lazy<StoredState> Finished = new(() => Compute(Submit(First, SmallTiles), long.MaxValue).State);

    /// <summary>Each change to the job, with the phases that must be computed again.</summary>
    private static readonly Dictionary<string, (Job Job, string Redone)> Changes = new()
    {
        ["report"] = (First with { Report = new() { Figures = 2, Surface = ["drop", "r0"] }, Sources = ["Another file."] }, ""),
        ["scenario"] = (First with { Projections = [new("Lifted", new(2020, 4, 20), new(2020, 6, 1), [new("drop", "0")])] }, ""),
        ["survey"] = (WithFirstRegion(region => region with { Surveys = [new(new(2020, 5, 1), 0.1, 0.05, 0.2)] }), ""),
        ["ranges"] = (First with { Grid = [.. First.Grid.Select(axis => axis with { IsRange = false })] }, "estimate intervals posterior"),
        ["sampled levels"] =
            (First with { Bootstrap = First.Bootstrap! with { Level = 0.8 }, Posterior = First.Posterior! with { Level = 0.8 } }, ""),
        ["fewer methods"] = (First with { Bootstrap = null }, ""),
        ["starts"] = (First with { Optimiser = new() { Starts = 3 } }, "estimate intervals posterior"),
        ["level"] = (First with { Fit = new() { Level = 0.8 } }, "near-best intervals posterior"),
        ["tolerance"] = (First with { Fit = new() { Tolerance = 0.5 } }, "near-best"),
        ["replicates"] = (First with { Bootstrap = First.Bootstrap! with { Replicates = 30 } }, "bootstrap"),
        ["blocks"] = (First with { Bootstrap = First.Bootstrap! with { BlockDays = 5 } }, "bootstrap"),
        ["permutations"] = (First with { Bootstrap = First.Bootstrap! with { Permutations = 40 } }, "permutation"),
        ["seed"] = (First with { Bootstrap = First.Bootstrap! with { Seed = 2 } }, "bootstrap permutation"),
        ["samples"] = (First with { Posterior = First.Posterior! with { Samples = 320 } }, "posterior"),
    };

    private static readonly Dictionary<string, Job> OtherSearches = new()
    {
        ["grid"] = First with { Grid = [Samples.Axis("r0", 2, 3.1, 6), .. First.Grid.Skip(1)] },
        ["count"] = WithFirstRegion(region => region with { Observations = [.. region.Observations.SkipLast(1), new(49, 1)] }),
        ["population"] = WithFirstRegion(region => region with { Settings = [new("population", [200_001])] }),
        ["model"] = First with { Model = Samples.Model with { Lets = [new("beta", "beta_l"), Samples.Model.Lets[1]] } },
        ["loss"] = First with { Fit = new() { Loss = LossKind.Poisson }, Bootstrap = null },
    };

    public static TheoryData<string> ChangeNames => [.. Changes.Keys];

    public static TheoryData<string> OtherSearchNames => [.. OtherSearches.Keys];

    [Theory]
    [MemberData(nameof(ChangeNames))]
    public void A_change_redoes_only_the_phases_that_depend_on_it(string change)
    {
        var (job, redone) = Changes[change];

        var next = Compute(Submit(job, new(), Finished.Value), long.MaxValue);

        var phases = next.Progress.Summarise(withLeaders: true, now: 0).Phases;
        Assert.All(phases, phase => Assert.Equal((phase.Name, redone.Contains(phase.Name) ? 0 : phase.Tiles), (phase.Name, phase.Kept)));
        Assert.Equal(Serial.Tally(Sweep.Create(job)).Save(), next.State.Outcome!.Tally.ToByteArray());
    }

    [Theory]
    [MemberData(nameof(OtherSearchNames))]
    public void Nothing_is_kept_after_a_change_to_what_the_search_reads(string change) =>
        Assert.Empty(Submit(OtherSearches[change], SmallTiles, Finished.Value).State.Submission!.Kept);

    [Fact]
    public void Sweeps_stopped_anywhere_pass_on_their_tiles_from_one_to_the_next_and_through_snapshots()
    {
        var random = new Random(1);
        var tiles = Sweep.Create(First, SmallTiles).Phases.Sum(phase => phase.Tiles);
        for (var trial = 0; trial < 12; trial++)
        {
            Job[] jobs = random.GetItems([.. Changes.Values.Select(change => change.Job)], 2);
            var first = Compute(Submit(First, SmallTiles), 1 + random.NextInt64(tiles), random);
            var searched = first.State.Outcome is null ? first.State.TilesDone(0) : first.State.Outcome.Summary.Phases[0].Tiles;
            var second = Submit(jobs[0], SmallTiles, first.State);
            Assert.Equal(searched, second.Progress.Summarise(withLeaders: true, now: 0).Phases[0].Kept);

            var third = Submit(jobs[1], new(), Restarted(Compute(second, random.NextInt64(tiles / 4), random)).State);

            var tally = Compute(Restarted(third), long.MaxValue, random).State.Outcome!.Tally;
            Assert.Equal(Serial.Tally(Sweep.Create(jobs[1])).Save(), tally.ToByteArray());
        }
    }

    [Fact]
    public void A_sweep_that_is_submitted_again_takes_anothers_tiles_only_if_that_is_further_on()
    {
        var job = Changes["report"].Job;
        var own = Compute(Submit(job, SmallTiles), tiles: 5);

        Submit(job, SmallTiles, Compute(Submit(First, SmallTiles), tiles: 3).State, own);
        Assert.Equal((5, ""), (own.State.TilesDone(0), own.State.Submission!.KeptFrom));

        Submit(job, SmallTiles, Finished.Value, own);
        Assert.NotNull(own.State.Outcome);
    }

    [Fact]
    public void A_build_that_computes_other_numbers_keeps_all_of_a_finished_sweep_or_nothing()
    {
        var other = new SweepSource("other", (job, options) => OpenSweep.Of(Sweep.Decode(job, options)));
        Kept? Keep(string change)
        {
            var sweep = OpenSweep.Of(Sweep.Create(Changes[change].Job));
            return Reuse.Keep(sweep, "first", Reuse.Offer(Finished.Value, sweep.Keys.Request, other), other);
        }

        Assert.NotNull(Keep("report"));
        Assert.Null(Keep("replicates"));
    }

    private static Job WithFirstRegion(Func<Region, Region> change) =>
        First with { Regions = [change(First.Regions[0]), First.Regions[1]] };
}
