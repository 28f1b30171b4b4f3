using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Methods.Forecasting;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Running;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Engine.Tests.Forecasting;

/// <summary>What the bytes of a forecast depend on, and which jobs are refused.</summary>
public sealed class ForecastTileTests
{
    private static readonly ForecastOptions Options = new() { Horizon = 2, Paths = 3 };

    private static readonly Job OnGrid = new Autoregression(4, seed: 1).Job with
    {
        Grid = [Samples.Axis("drift", 0, 1, 3)],
        Random = new() { Particles = 50, Repeats = 2, Runs = 2 },
        Forecast = Options,
    };

    private static readonly Dictionary<string, Job> Jobs = new()
    {
        ["grid"] = OnGrid,
        ["grid with a pilot"] = OnGrid with { Random = OnGrid.Random! with { Particles = null } },
        ["nothing fitted"] = OnGrid with { Grid = [new("drift", [0])], Random = OnGrid.Random! with { Particles = null } },
        ["iterated filtering"] = OnGrid with { Grid = [], Estimate = [new("drift", -1, 1)], Optimiser = new() { Starts = 2 } },
        ["shared"] = OnGrid with
        {
            Grid = [],
            Regions = [OnGrid.Regions[0], OnGrid.Regions[0] with { Name = "Other" }],
            Estimate = [new("drift", -1, 1) { Shared = true }],
            Optimiser = new() { Starts = 2, Intervals = false },
        },
        ["random walk"] = Samples.Job(regions: 1) with
        {
            Grid = [Samples.Axis("r0", 2, 3, 5), new("drop", [0.3])],
            Bootstrap = new() { Replicates = 5, Permutations = 5 },
            Posterior = new() { Priors = [new("r0", 2, 3)], Chains = 2, Samples = 40, BurnIn = 20 },
            Forecast = Options,
        },
        ["pooled"] = Pooled.Small(chains: 2) with { Forecast = Options },
    };

    [Theory]
    [InlineData("grid", "search forecast")]
    [InlineData("grid with a pilot", "pilot search forecast")]
    [InlineData("nothing fitted", "likelihood forecast")]
    [InlineData("iterated filtering", "estimate intervals likelihood paths forecast")]
    [InlineData("shared", "estimate forecast")]
    [InlineData("random walk", "search estimate intervals posterior forecast")]
    [InlineData("pooled", "posterior forecast")]
    public void The_phases_of_the_forecast_alone_give_its_bytes(string name, string phases)
    {
        var job = Jobs[name];
        var whole = (Tally)Serial.Tally(Sweep.Create(job with { Report = new() { Figures = 1 } }));
        var plan = new Plan(job, new());
        var methods = Modules.Open(plan, Modules.All);
        RegionTally[] tallies = [.. plan.Regions.Select(region => new RegionTally(methods.ConvertAll(method => method.Begin(region))))];

        var run = new List<string>();
        foreach (var (index, phase) in methods.Index().SelectMany(one => one.Item.PhasesOfForecast, (one, phase) => (one.Index, phase)))
        {
            foreach (var region in plan.Regions.Where(region => phase.Tiles(region) > 0))
            {
                tallies[region.Index].Parts[index].Read(RunTiles(phase, region, tallies)).Invoke();
                run.Add(phase.Name);
            }
        }

        Assert.Equal(phases, string.Join(' ', run.Distinct()));
        Assert.All(tallies, tally => Assert.Single(ForecastOf(tally).Series));
        Assert.All(tallies.Select(tally => ForecastOf(tally).Series[0].Steps[0].Quantiles), ofStep => Assert.True(ofStep[0] < ofStep[^1]));
        Assert.Equal(whole.Regions.Select(ForecastOf), tallies.Select(ForecastOf));
    }

    [Fact]
    public void Its_filters_pause_and_go_on_at_another_width_with_the_same_bytes()
    {
        var sweep = Sweep.Create(OnGrid);
        ITileRunner[] runners = [.. new[] { SimdWidth.Scalar, Simd.Widest }.Select(sweep.CreateRunner)];
        var tally = sweep.Begin();
        var range = new TileRange(sweep.Phases.Count - 1, 0, 1);
        for (var phase = 0; phase < range.Phase; phase++)
        {
            Serial.RunPhase(sweep, phase, tally, runners[1]);
        }

        var leases = 0;
        for (var isDone = false; !isDone; leases++)
        {
            var outcome = runners[leases % 2].Run(range, tally.Brief(range), () => false, () => true);
            tally.Merge(outcome.Done, outcome.Partial);
            tally = sweep.Restore(tally.Save());
            isDone = outcome.Done == range;
        }

        Assert.InRange(leases, 4 * 4, 100);
        Assert.Equal(Serial.Tally(sweep).Save(), tally.Save());
        Assert.InRange(tally.Save().Length, 1, sweep.Size.Tally);
    }

    [Fact]
    public void Another_horizon_keeps_the_fit_and_another_report_keeps_the_forecast()
    {
        var keys = PhaseKeys.Of(OnGrid, Modules.All);
        IEnumerable<string> Lost(Job changed) => keys.Except(PhaseKeys.Of(changed, Modules.All)).Select(key => key.Phase);

        Assert.Equal(["forecast"], Lost(OnGrid with { Forecast = Options with { Horizon = 3 } }));
        Assert.Equal(["forecast"], Lost(OnGrid with { Forecast = null }));
        Assert.Empty(Lost(OnGrid with { Fit = new() { Level = 0.5 }, Report = new() { Figures = 0 } }));
        Assert.Contains("forecast", Lost(OnGrid with { Random = OnGrid.Random! with { Particles = 60 } }));
    }

    [Fact]
    public void Regions_without_a_fit_are_skipped_with_their_reasons()
    {
        var model = OnGrid.Model with { Parameters = [new("drift"), new("memory", "0.9") { Max = 1 }] };
        var broken = OnGrid.Regions[0] with { Name = "Broken", Formulas = [new("memory", "2 + drift")] };
        var job = OnGrid with { Model = model, Regions = [OnGrid.Regions[0], broken], Skipped = [new("Empty", "It has no counts.")] };

        var result = Sweep.Create(job).Run();

        Assert.Equal("Series", Assert.Single(result.Forecast!.Forecasts).Region);
        Assert.Equal(["Empty", "Broken"], result.Forecast.Skipped.Select(skipped => skipped.Region));
        Assert.Equal(result.Skipped.Select(skipped => skipped.Reason), result.Forecast.Skipped.Select(skipped => skipped.Reason));
    }

    [Fact]
    public void Its_settings_survive_the_wire()
    {
        var options = Options with { Origin = Moment.At(4.5), Quantiles = [0.3], Seed = 7, RunningTotals = [0] };

        Assert.Equivalent(options, Sweep.Decode(Sweep.Create(OnGrid with { Forecast = options }).JobBytes).Job.Forecast, strict: true);
    }

    [Fact]
    public void Unsound_settings_are_refused_at_their_keys()
    {
        static void AssertRefused(ForecastOptions options, string? key, string words)
        {
            var fault = Assert.Throws<JobException>(() => Sweep.Create(OnGrid with { Forecast = options }));
            Assert.Equal(new(JobPart.Forecast, Key: key), fault.Place);
            Assert.Contains(words, fault.Message);
        }

        AssertRefused(new() { Horizon = Limits.Horizon + 1 }, "horizon", "from 1 to 366");
        AssertRefused(new() { Paths = -1 }, "paths", "from 0 to 1,000");
        AssertRefused(new() { Quantiles = [0.5, 0.5] }, "quantiles", "each above the one before");
        AssertRefused(new() { Quantiles = [double.NaN] }, "quantiles", "between 0 and 1");
        AssertRefused(new() { Origin = Moment.At(3) }, "origins", "go on after the origin");
        AssertRefused(new() { Origin = Moment.On(new(2020, 1, 1)) }, "origins", "must be a number");
        AssertRefused(new() { Origin = Moment.At(1e30) }, "horizon", "steps after the last observation of Series");
        AssertRefused(new() { RunningTotals = [1] }, null, "no series 1");
    }

    private static RegionForecastMessage ForecastOf(RegionTally tally) => tally.Part<ForecastTally>().Forecast!;

    private static ByteString RunTiles(IPhase phase, RegionPlan region, RegionTally[] tallies)
    {
        var tiles = (int)phase.Tiles(region);
        var brief = phase.Brief(region, new(0, tiles), tallies).ToByteString();
        var work = phase.Open(region, brief, new(Simd.Widest));
        work?.Begin(brief);
        foreach (var batch in Enumerable.Range(0, tiles).Chunk(phase.BatchSize(region)))
        {
            work?.Run(new(new(batch[0], batch.Length)));
        }

        return work?.Collect().ToByteString() ?? ByteString.Empty;
    }
}
