using Google.Protobuf;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;
using SweepCluster.Testing;
using static SweepCluster.Cluster.Tests.Reusing.Submissions;

namespace SweepCluster.Cluster.Tests.Reusing;

/// <summary>What a back-test keeps of one with origins on days 20, 30 and 40. Its tally must be that of a run from nothing.</summary>
public sealed class OriginReuseTests
{
    private static readonly Job Whole = Backtests.Grid;
    private static readonly Job Stored = Backtests.Of(Whole, 20, 30, 40);
    private static readonly Job WeekLater = Backtests.Of(Whole, 20, 30, 40, 47);
    private static readonly Lazy<StoredState> Finished = new(() => Compute(Submit(Stored, new()), long.MaxValue).State);

    /// <summary>Each change, with how many earlier origins it keeps, and whether it keeps the fit at its own.</summary>
    private static readonly Dictionary<string, (Job Job, int Origins, bool OwnFit)> Changes = new()
    {
        ["a week added"] = (WeekLater, 3, false),
        ["an origin inserted"] = (Backtests.Of(Whole, 20, 25, 30, 40), 2, true),
        ["the first taken away"] = (Backtests.Of(Whole, 30, 40), 1, true),
        ["the last taken away"] = (Backtests.Of(Whole, 20, 30), 1, false),
        ["a count revised"] = (Backtests.Of(At(20), Revised(At(30)), At(40)), 1, true),
        ["fewer regions at the end"] = (Backtests.Of(At(20), At(40), At(47) with { Regions = [At(47).Regions[1]] }), 2, false),
        ["outcomes"] = (Stored with { Backtest = Stored.Backtest! with { Outcomes = [new("Region 1", 0, [])] } }, 2, true),
        ["the report"] = (Backtests.Of(Whole with { Report = new() { Figures = 1 }, Sources = ["A longer file."] }, 20, 30, 40), 2, true),
        ["the starts"] = (Backtests.Of(Whole with { Optimiser = Whole.Optimiser with { Starts = 3 } }, 20, 30, 40), 0, false),
        ["the seed"] = (Backtests.Of(Reseeded(At(20)), Reseeded(At(30)), Reseeded(At(40))), 0, false),
    };

    public static TheoryData<string> ChangeNames => [.. Changes.Keys];

    [Theory]
    [MemberData(nameof(ChangeNames))]
    public void Only_the_origins_whose_jobs_are_new_are_computed(string change)
    {
        var (job, origins, ownFit) = Changes[change];

        var summary = AssertEndsAsFresh(job, Submit(job, new(), Finished.Value));

        Assert.Equal((origins, 2 * origins), (summary.KeptOrigins, summary.Phases[^1].Kept));
        Assert.Equal(ownFit, summary.Phases.SkipLast(1).All(phase => phase.Kept == phase.Tiles));
    }

    [Fact]
    public void A_forecast_from_the_same_data_at_another_origin_is_not_taken_for_ones_own()
    {
        var stale = At(30) with { Forecast = At(40).Forecast };
        var stored = Compute(Submit(Backtests.Of(At(30), stale), new()), long.MaxValue).State;

        var summary = AssertEndsAsFresh(At(30), Submit(At(30), new(), stored));

        Assert.Equal((2, 0), (summary.Phases[0].Kept, summary.Phases.Single(phase => phase.Name == "forecast").Kept));
    }

    /// <summary>The last six tiles of the stored sweep are the two regions' forecasts, at its own origin and then at the others.</summary>
    [Theory]
    [InlineData(1, 0)]
    [InlineData(5, 2)]
    public void A_sweep_that_was_stopped_passes_on_each_forecast_that_it_has(int forecasts, int wholeOrigins)
    {
        var tiles = Sweep.Create(Stored).Phases.Sum(phase => phase.Tiles);
        var stopped = Restarted(Compute(Submit(Stored, new()), tiles - 6 + forecasts, new(forecasts)));

        var summary = AssertEndsAsFresh(WeekLater, Restarted(Submit(WeekLater, new(), stopped.State)));

        Assert.Equal((forecasts, wholeOrigins), (summary.Phases[^1].Kept, summary.KeptOrigins));
    }

    [Fact]
    public void Origins_that_were_kept_are_passed_on_before_the_sweep_has_reached_them()
    {
        var begun = Submit(WeekLater, new(), Finished.Value);

        var next = Submit(Backtests.Of(Whole, 20, 30, 40, 47, 49), new(), begun.State);

        Assert.Equal(3, next.State.Submission!.KeptOrigins);
    }

    [Fact]
    public void No_origin_is_kept_from_a_build_that_computes_other_numbers_unless_nothing_is_left_to_compute()
    {
        var other = new SweepSource("other", (job, options) => OpenSweep.Of(Sweep.Decode(job, options)));

        Assert.Null(Keep(WeekLater, other, _ => { }));
        Assert.Equal(2, Keep(Changes["outcomes"].Job, other, _ => { })!.Origins);
    }

    [Fact]
    public void No_origin_is_kept_whose_fit_has_since_been_corrected()
    {
        static Action<Computed> OfRevision(int revision) =>
            offer => offer.Tally = new TallyMessage(TallyMessage.Parser.ParseFrom(offer.Tally)) { Format = revision }.ToByteString();

        Assert.Null(Keep(WeekLater, SweepSource.ForEngine(), OfRevision(2)));
        Assert.Equal(3, Keep(WeekLater, SweepSource.ForEngine(), OfRevision(3))!.Origins);
    }

    private static Job At(int day) => Backtests.At(Whole, day);

    private static Job Reseeded(Job job) => job with { Forecast = job.Forecast! with { Seed = 2 } };

    private static Job Revised(Job job) =>
        job with { Regions = [job.Regions[0], job.Regions[1] with { Observations = [.. job.Regions[1].Observations.Skip(1)] }] };

    private static Kept? Keep(Job job, SweepSource source, Action<Computed> alter)
    {
        var sweep = OpenSweep.Of(Sweep.Create(job));
        var offer = Reuse.Offer(Finished.Value, sweep.Keys.Request, source);
        alter(offer);
        return Reuse.Keep(sweep, "stored", offer, source);
    }

    private static Summary AssertEndsAsFresh(Job job, Coordinator submitted)
    {
        var finished = Compute(submitted, long.MaxValue);
        Assert.Equal(Serial.Tally(Sweep.Create(job)).Save(), finished.State.Outcome!.Tally.ToByteArray());
        return finished.Progress.Summarise(withLeaders: true, now: 0);
    }
}
