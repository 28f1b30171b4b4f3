using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Running;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tests.Estimating;
using SweepCluster.Testing;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Engine.Tests.Filtering;

/// <summary>The grid, the reported loss and the diagnostics of a random fit.</summary>
public sealed class RandomFitTests
{
    private static readonly Autoregression Series = new(20, seed: 3);
    private static readonly RandomOptions Quick = new() { Particles = 500, Runs = 4 };

    [Fact]
    public void The_loss_of_several_regions_is_the_exact_one_within_its_error_and_the_observations_share_it()
    {
        var other = new Autoregression(12, seed: 4, isSeen: day => day % 3 == 0);
        var job = Series.Job with { Regions = [Series.Job.Regions[0], other.Job.Regions[0] with { Name = "Other" }], Random = Quick };

        var result = Sweep.Create(job).Run();

        var filters = result.Regions.Select(region => region.Filter!).ToList();
        Assert.InRange(result.TotalLossError!.Value, 0.02, 0.15);
        Assert.Equal(Series.Loss() + other.Loss(), result.TotalLoss!.Value, 3 * result.TotalLossError.Value);
        Assert.Equal(double.Hypot(filters[0].LossError, filters[1].LossError), result.TotalLossError.Value, 1e-12);
        Assert.Equal(2 * result.TotalLoss, result.Aic);
        Assert.Equal(-Math.Log(filters[0].Losses.Average(loss => Math.Exp(-loss))), result.Regions[0].Estimate!.Loss, 1e-9);
        Assert.Equal(result.Regions[0].Estimate!.Loss, filters[0].Observations[0].Sum(one => one.Loss), 1e-9);
        Assert.Equal(result.Regions[0].Estimate!.Loss, result.Regions[0].Series[0].Loss, 1e-9);
        Assert.Empty(result.Regions.SelectMany(region => region.Warnings));
    }

    [Theory]
    [InlineData(3, 0.2)]
    [InlineData(8, 0.2)]
    [InlineData(8, 1)]
    [InlineData(30, 1)]
    public void Two_standard_errors_hold_the_true_loss_however_few_the_repeats(int repeats, double sd)
    {
        var random = new Random(1);
        double[] Losses() => [.. Enumerable.Range(0, repeats).Select(_ => Normal.Sample(random, sd * sd / 2, sd))];

        var held = Enumerable.Range(0, 500).Select(_ => Losses())
            .Count(losses => Math.Abs(Likelihoods.MeanLoss(losses)) < 1.96 * Likelihoods.Error(losses));

        Assert.InRange(held / 500.0, 0.88, 0.98);
    }

    [Fact]
    public void The_pilot_gives_the_loss_the_scatter_that_it_aims_at()
    {
        var region = Fits.One(new Autoregression(60, seed: 3).Job with { Random = new() { Repeats = 30, Runs = 1 } });

        Assert.InRange(region.Filter!.Particles, 1_100, 20_000);
        Assert.InRange(Math.Sqrt(Likelihoods.Variance(region.Filter.Losses)), 0.05, 0.18);
    }

    [Fact]
    public void A_grid_that_is_mostly_hopeless_gets_its_particles_near_its_best_and_the_exact_interval()
    {
        var axis = Samples.Axis("drift", -1, 7, 201);

        var region = Fits.One(Series.Job with { Grid = [axis], Random = new() { Runs = 4 } });

        // The loss is a parabola in the drift.
        var curvature = Series.Loss(1) - 2 * Series.Loss(0) + Series.Loss(-1);
        var (best, sd) = ((Series.Loss(-1) - Series.Loss(1)) / 2 / curvature, 1 / Math.Sqrt(curvature));
        Assert.InRange(region.Filter!.GridParticles!.Value, 1_000, 3_000);
        Assert.Equal(201, region.Points);
        Assert.Equal(best, region.Estimated("drift"), sd / 2);
        Assert.Equal(best - 1.96 * sd, region.Findings[0].Allowed.Low, sd / 3);
        Assert.Equal(best + 1.96 * sd, region.Findings[0].Allowed.High, sd / 3);
    }

    [Fact]
    public void The_reported_loss_of_a_grid_is_not_that_of_its_luckiest_point()
    {
        var job = Series.Job with
        {
            Grid = [Samples.Axis("drift", 0.3, 0.3001, 20), Samples.Axis("memory", 0.9, 0.9001, 10)],
            Random = Quick with { Particles = 30, Repeats = 40 },
        };

        var region = Fits.One(job);

        Assert.Equal(Series.Loss(), region.Best.Loss, 0.4);
        Assert.True(region.Profiles[0].Losses.Min() < Series.Loss() - 1);
        Assert.Equal(region.Profiles[1].Losses, region.Surface!.Losses.Chunk(20).Select(row => row.Min()));
    }

    [Fact]
    public void Each_count_that_no_particle_explains_is_named()
    {
        var town = Series.Job.Regions[0];
        var spoilt = town.Measurements[0].Select(one => one.Time is 4 or 11 ? one with { Value = 500 + one.Time } : one);

        var region = Fits.One(Series.Job with { Regions = [town with { Measurements = [[.. spoilt]] }], Random = Quick });

        var warning = Assert.Single(region.Warnings);
        Assert.StartsWith("No particle could explain 2 counts of x: 504 at time 4, 511 at time 11. ", warning.Message);
        Assert.Equal(10, region.Filter!.Observations[0][3].Unexplained);
        Assert.Equal(-Math.Log(1e-18), region.Filter.Observations[0][3].Loss, 1e-9);
    }

    [Fact]
    public void Too_few_particles_are_warned_of()
    {
        var region = Fits.One(new Autoregression(100, seed: 1).Job with { Random = Quick with { Particles = 5 } });

        Assert.StartsWith("With 5 particles the loss scatters by", Assert.Single(region.Warnings).Message);
    }

    [Theory]
    [InlineData("if(t > 4.5 and x > 3, -2, 1)", false)]
    [InlineData("if(t > 4.5, -2, 1)", true)]
    public void An_argument_out_of_range_is_named_with_its_time_and_value(string sd, bool isInEveryParticle)
    {
        var model = Series.Job.Model with { States = [Series.Job.Model.States[0] with { Change = $"Normal(drift - 0.1 * x, {sd})" }] };

        var result = Sweep.Create(Series.Job with { Model = model, Random = Quick }).Run();

        var text = isInEveryParticle
            ? result.Skipped.Single().Reason
            : result.Regions[0].Warnings.First(one => one.Kind == WarningKind.Run).Message;
        Assert.Matches(@"At time [56], .*sd of Normal is -2", text);
    }

    [Fact]
    public void A_preview_follows_the_data()
    {
        var sweep = Sweep.Create(Series.Job with { Random = Quick });
        var tally = (Tally)sweep.Begin();
        Serial.RunPhase(sweep, 0, tally, sweep.CreateRunner(Simd.Widest));

        var preview = sweep.Preview("Series", tally.SaveForPreview("Series"))!;

        var days = preview.Curves[0].Values.Zip(Series.Smoothed(20));
        Assert.All(days, day => Assert.Equal(day.Second.Mean, day.First, 3 * day.Second.StdDev));
    }

    [Fact]
    public void More_runs_keep_the_likelihood_and_more_repeats_keep_the_search()
    {
        var keys = PhaseKeys.Of(Series.Job with { Random = Quick }, Modules.All);
        IEnumerable<string> Kept(Job changed) => PhaseKeys.Of(changed, Modules.All).Intersect(keys).Select(key => key.Phase);

        Assert.Equal(["pilot", "search", "likelihood", "paths"], Kept(Series.Job with { Random = Quick, Fit = new() { Level = 0.5 } }));
        Assert.Equal(["pilot", "search", "likelihood"], Kept(Series.Job with { Random = Quick with { Runs = 9 } }));
        Assert.Equal(["pilot", "search"], Kept(Series.Job with { Random = Quick with { Repeats = 9 } }));
        Assert.Empty(Kept(Series.Job with { Random = Quick with { Seed = 9 } }));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Tiles_give_the_same_tally_in_any_order_at_any_width_and_after_pauses(bool isEstimated)
    {
        var job = new Autoregression(4, seed: 1).Job with
        {
            Grid = [new("memory", [0.5, 0.8, 0.9]), .. isEstimated ? [] : new[] { Samples.Axis("drift", 0, 1, 4) }],
            Estimate = isEstimated ? [new("drift", -1, 1)] : [],
            Optimiser = new() { Starts = 2 },
            Random = new() { Particles = isEstimated ? 40 : null, Repeats = 3, Runs = 6 },
        };
        var sweep = Sweep.Create(job);
        ITileRunner[] runners = [.. new[] { SimdWidth.Scalar, Simd.Widest }.Select(sweep.CreateRunner)];
        var (tally, random, paused) = (sweep.Begin(), new Random(1), new HashSet<string>());
        foreach (var (number, phase) in sweep.Phases.Index())
        {
            foreach (var tile in Enumerable.Range(0, (int)phase.Tiles).OrderBy(_ => random.Next()))
            {
                var range = new TileRange(number, tile, tile + 1);
                for (var isDone = false; !isDone;)
                {
                    var outcome = runners[random.Next(2)].Run(range, tally.Brief(range), () => false, () => random.Next(3) == 0);
                    tally.Merge(outcome.Done, outcome.Partial);
                    isDone = outcome.Done == range;
                    paused.UnionWith(isDone ? [] : [phase.Name]);
                }
            }

            tally = sweep.Restore(tally.Save());
        }

        Assert.Equal(Serial.Tally(sweep).Save(), tally.Save());
        Assert.Superset(new HashSet<string> { "search", "likelihood", "paths" }, paused);
        Assert.InRange(tally.Save().Length, 1, sweep.Size.Tally);
    }
}
