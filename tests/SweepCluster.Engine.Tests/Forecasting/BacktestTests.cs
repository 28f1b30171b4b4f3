using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Running;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Forecasting;

public sealed class BacktestTests
{
    private static readonly Job Plain = Backtests.Kinds["grid"];
    private static readonly Job First = Plain.Backtest!.Earlier[0];
    private static readonly Job Second = Plain.Backtest.Earlier[1];

    private static readonly Job Full = Plain with
    {
        Backtest = Plain.Backtest with
        {
            Skipped = [new(Day(25), "The file is broken."), new(Day(1), "There are too few counts.")],
            Outcomes = [new("Region 1", 0, [new(Day(21), 40), new(Day(28), 0.5)]), new("Gone", 0, [])],
        },
    };

    /// <summary>Each with some words of its refusal.</summary>
    private static readonly Dictionary<string, Job> Faulty = new()
    {
        ["needs a forecast with an origin"] = Plain with { Forecast = new() },
        ["must be in order"] = WithEarlier(Second, First),
        ["is given twice"] = WithEarlier(First, First),
        ["and no back-test"] = WithEarlier(First with { Backtest = new() }),
        ["horizon, quantiles and paths"] = WithEarlier(First with { Forecast = First.Forecast! with { Horizon = 3 } }),
        ["all be dates"] = Plain with { Backtest = new() { Skipped = [new(Moment.At(3), "")] } },
        ["origins at most"] = WithEarlier([.. Enumerable.Repeat(First, Limits.Origins)]),
        ["a series that the job does not have"] = WithOutcomes(new("Region 1", 1, [])),
        ["finite and in order"] = WithOutcomes(new("Region 1", 0, [new(Day(2), 1), new(Day(1), 1)])),
    };

    public static TheoryData<string> Kinds => [.. Backtests.Kinds.Keys];

    public static TheoryData<string> Refusals => [.. Faulty.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Each_origin_has_the_forecast_that_it_has_alone_however_its_tiles_pause(string kind)
    {
        if (kind != "grid")
        {
            Repository.RequireLongTests();
        }

        var job = Backtests.Kinds[kind];
        var sweep = Sweep.Create(job);
        var alone = job.Backtest!.Earlier.Append(job with { Backtest = null }).SelectMany(one => Serial.Run(one).Forecast!.Forecasts);

        var (tally, pauses) = RunWithPauses(sweep);

        var forecasts = sweep.Finish(tally).Forecast!.Forecasts;
        Assert.Equal(3 * job.Regions.Count, forecasts.Count);
        Assert.Equal(alone.Select(Digits), forecasts.Select(Digits));
        Assert.True(pauses >= 2, $"It paused {pauses} times.");
    }

    [Fact]
    public void A_tile_is_a_group_of_regions_and_a_range_stays_within_one_origin()
    {
        var apart = Sweep.Create(Plain);
        var last = apart.Phases.Count - 1;

        Assert.Equal(("back-test", 4), (apart.Phases[last].Name, apart.Phases[last].Tiles));
        Assert.Equal([2, 2, 4, 4], Enumerable.Range(0, 4).Select(tile => apart.RangeEnd(last, tile)));
        Assert.Equal(2, Sweep.Create(Backtests.Kinds["shared"]).Phases[^1].Tiles);
        Assert.DoesNotContain(Sweep.Create(WithEarlier()).Phases, phase => phase.Name == "back-test");
    }

    [Fact]
    public void An_earlier_origin_runs_no_phase_that_its_forecast_does_not_read()
    {
        var agenda = Agenda.Of(First with { Fit = new(), Bootstrap = new() }, new(), Modules.All);

        var run = agenda.ToForecast(agenda.Regions).Phases.Select(phase => phase.Name).Distinct();

        Assert.Equal(["search", "estimate", "forecast"], run);
        Assert.Contains(agenda.Phases, phase => phase.Name == "bootstrap");
    }

    [Fact]
    public void An_earlier_origin_shares_the_latest_ones_kernels_only_if_it_would_compile_the_same()
    {
        var latest = new Plan(Plain, new());
        bool Shares(Job earlier) => new Plan(earlier, new(), like: latest).Regions[0].Kernels == latest.Regions[0].Kernels;
        var huge = First.Regions[0] with { Observations = [.. First.Regions[0].Observations.SkipLast(1), new(20, 1e9)] };

        Assert.True(Shares(JobCodec.Decode(JobCodec.Encode(First))));
        Assert.False(Shares(First with { Model = First.Model with { Lets = [new("beta", "beta_l"), First.Model.Lets[1]] } }));
        Assert.False(Shares(First with { Fit = new() { Loss = LossKind.Rms } }));
        Assert.False(Shares(First with { Regions = [huge] }));
    }

    [Fact]
    public void A_tile_can_be_interrupted()
    {
        var sweep = Sweep.Create(Plain);
        var range = new TileRange(sweep.Phases.Count - 1, 0, 1);
        var interrupt = new Interrupt(() => throw new OperationCanceledException()) { IsRaised = true };

        Assert.Throws<OperationCanceledException>(
            () => interrupt.Run(() => sweep.CreateRunner(Simd.Widest).Run(range, sweep.Begin().Brief(range), () => false)));
    }

    [Fact]
    public void Skipped_origins_and_regions_are_listed_in_order_of_origin()
    {
        var second = Second with { Regions = [Second.Regions[1]], Skipped = [new("Region 1", "It has no count yet.")] };

        var result = Serial.Run(Full with { Backtest = Full.Backtest! with { Earlier = [First, second] } }).Forecast!;

        Assert.Equal([(Day(1), null), (Day(25), null), (Day(30), "Region 1")], result.Skipped.Select(one => (one.Origin, one.Region)));
        Assert.Equal(["Region 2"], result.Forecasts.Where(one => one.Origin == Day(30)).Select(one => one.Region));
    }

    [Fact]
    public void A_fault_in_an_earlier_job_is_found_before_any_work_and_names_its_origin()
    {
        var broken = Second with { Regions = [Second.Regions[0], Second.Regions[1] with { Settings = [new("people", [1])] }] };

        var fault = Assert.Throws<JobException>(() => Sweep.Create(WithEarlier(First, broken)));

        Assert.Equal((1, 1, "people"), (fault.Place.Origin, fault.Place.Index, fault.Place.Name));
        Assert.StartsWith("At the origin 2020-03-31: ", fault.Message, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Refusals))]
    public void Parts_that_do_not_agree_are_refused(string words) =>
        Assert.Contains(words, Assert.Throws<JobException>(() => Sweep.Create(Faulty[words])).Message, StringComparison.Ordinal);

    [Fact]
    public void A_back_test_comes_back_whole_from_its_bytes()
    {
        var numbered = WithOutcomes(new("Region 1", 0, [new(Moment.At(-0.5), 2)]));

        Assert.All([Full, numbered], job => Assert.Equivalent(job, JobCodec.Decode(JobCodec.Encode(job)), strict: true));
    }

    [Fact]
    public void Bytes_that_nest_further_or_are_damaged_are_refused()
    {
        var nested = JobCodec.Write(Plain);
        nested.Backtest.Earlier[0].Backtest = new BacktestMessage();
        Assert.Throws<JobException>(() => Sweep.Decode(nested.ToByteArray()));

        // The earlier jobs are read as any other is, so the damage goes to the skipped origins and the outcomes.
        var random = new Random(1);
        var job = Full with { Backtest = Full.Backtest! with { Earlier = [] } };
        var bytes = JobCodec.Encode(job);
        var length = JobCodec.Write(job).Backtest.CalculateSize();
        var errors = Enumerable.Range(0, 200).Select(_ =>
        {
            var damaged = bytes.ToArray();
            damaged[^(1 + random.Next(length))] = (byte)random.Next(256);
            return Record.Exception(() => Sweep.Decode(damaged));
        }).OfType<Exception>().ToList();

        Assert.NotEmpty(errors);
        Assert.All(errors, error => Assert.IsType<JobException>(error));
    }

    [Fact]
    public void The_result_of_another_back_test_is_refused()
    {
        var own = Sweep.Create(Plain);
        var other = Sweep.Create(Backtests.Of(Backtests.Grid, 21, 31, 40));
        var range = new TileRange(own.Phases.Count - 1, 0, 1);
        var partial = other.CreateRunner(Simd.Widest).Run(range, other.Begin().Brief(range), () => false).Partial;

        Assert.Throws<InvalidDataException>(() => own.Begin().Merge(range, partial));
    }

    private static Moment Day(int day) => Moment.On(Backtests.Grid.Regions[0].Start.AddDays(day));

    private static Job WithEarlier(params Job[] earlier) => Plain with { Backtest = new() { Earlier = earlier } };

    private static Job WithOutcomes(Outcomes outcomes) => Plain with { Backtest = new() { Outcomes = [outcomes] } };

    private static string Digits(Results.Forecast forecast) => $"{forecast.Region} {forecast.Series} {forecast.Origin} "
        + string.Join(' ', forecast.Steps.SelectMany(step => step.Quantiles.Concat(step.Paths).Prepend(step.Date.Number)));

    /// <summary>After each pause, a new runner goes on from a tally that was saved and restored.</summary>
    private static (byte[] Tally, int Pauses) RunWithPauses(Sweep sweep)
    {
        var tally = sweep.Begin();
        var last = sweep.Phases.Count - 1;
        for (var phase = 0; phase < last; phase++)
        {
            Serial.RunPhase(sweep, phase, tally, sweep.CreateRunner(Simd.Widest));
        }

        var random = new Random(1);
        var pauses = 0;
        for (var tile = 0L; tile < sweep.Phases[last].Tiles;)
        {
            var range = new TileRange(last, tile, sweep.RangeEnd(last, tile));
            var outcome = sweep.CreateRunner(Simd.Widest).Run(range, tally.Brief(range), () => false, () => random.Next(3) == 0);
            tally.Merge(outcome.Done, outcome.Partial);
            tally = sweep.Restore(tally.Save());
            pauses += outcome.Done == range ? 0 : 1;
            tile = outcome.Done.End;
        }

        return (tally.Save(), pauses);
    }
}
