using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tests.Reference;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Searching;

public sealed class SearchTests
{
    [Theory]
    [InlineData("search")]
    [InlineData("bootstrap")]
    [InlineData("posterior")]
    [InlineData("simulation")]
    public void Tiles_may_run_in_any_order_on_any_runner_be_lost_and_be_restored(string kind)
    {
        var (job, random) = (Kinds.Of(kind), new Random(1));
        var sweep = Sweep.Create(job, new() { TilePoints = 29 });
        var (tally, runners) = (sweep.Begin(), Array.ConvertAll(Enum.GetValues<SimdWidth>(), sweep.CreateRunner));
        foreach (var (phase, tiles) in sweep.Phases.Select(each => (int)each.Tiles).Index())
        {
            var ranges = Enumerable.Range(0, tiles).Select(tile => new TileRange(phase, tile, tile + 1)).OrderBy(_ => random.Next());
            foreach (var range in ranges)
            {
                TileOutcome Run() => runners[random.Next(runners.Length)].Run(range, tally.Brief(range), () => false);

                _ = random.Next(3) == 0 ? Run() : null;
                tally.Merge(range, Run().Partial);
                tally = random.Next(10) == 0 ? sweep.Restore(tally.Save()) : tally;
            }
        }

        Assert.Equal(Serial.Tally(Sweep.Create(job)).Save(), tally.Save());
    }

    [Fact]
    public void A_tally_keeps_what_a_runner_reports_after_the_result_with_its_best_point_was_lost()
    {
        var sweep = Sweep.Create(Samples.Job(regions: 1, steps: 7), new() { TilePoints = 7 });
        TileRange[] ranges = [.. Enumerable.Range(0, (int)sweep.Phases[0].Tiles).Select(tile => new TileRange(0, tile, tile + 1))];
        var runner = sweep.CreateRunner(Simd.Widest);
        var whole = sweep.Begin();
        Array.ForEach(ranges, range => whole.Merge(range, runner.Run(range, whole.Brief(range), () => false).Partial));

        // The runner still knows the best point, so most tiles now report only their own values of an axis.
        var tally = sweep.Begin();
        foreach (var range in ranges.Reverse())
        {
            tally.Merge(range, runner.Run(range, tally.Brief(range), () => false).Partial);
            tally = sweep.Restore(tally.Save());
        }

        Assert.Equal(whole.Save(), tally.Save());
    }

    [Fact]
    public void Of_equal_losses_the_first_point_in_grid_order_wins()
    {
        var region = Serial.Run(Level("a * b", new("a", [4, 2, 1]), new("b", [4, 1, 2]))).Regions[0];

        Assert.Equal((0, 4, 1), (region.Best.Loss, region.Best.Value("a"), region.Best.Value("b")));
        Assert.Equal(3, region.NearBest.Points);
    }

    [Fact]
    public void A_loss_that_is_not_finite_never_wins()
    {
        var region = Serial.Run(Level("sqrt(a) / b", new("a", [-1, 9]), new("b", [0, 1]))).Regions[0];

        Assert.Equal((4, 1), (region.Points, region.Best.Loss));
        Assert.Equal([double.PositiveInfinity, 1], region.Profiles[0].Losses);
    }

    [Fact]
    public void A_region_with_no_finite_loss_is_skipped()
    {
        var result = Serial.Run(Level("log(a * b)", new("a", [-1, -2]), new("b", [1, 2])));

        Assert.Empty(result.Regions);
        Assert.Equal("Town", Assert.Single(result.Skipped).Name);
    }

    [Theory]
    [InlineData(1, 3, WarningKind.Edge)]
    [InlineData(4, 9, WarningKind.Edge)]
    [InlineData(0, 8, WarningKind.CoarseAxis)]
    public void A_best_fit_on_an_edge_or_between_poor_neighbours_is_flagged(double from, double to, WarningKind kind)
    {
        var region = Serial.Run(Level("a + b", Samples.Axis("a", from, to, 3), new("b", [0.01]))).Regions[0];

        Assert.Equal((kind, "a"), region.Warnings.Select(warning => (warning.Kind, warning.Parameter)).Single());
    }

    [Fact]
    public void A_grid_of_ten_trillion_points_is_planned_without_listing_its_tiles()
    {
        var sweep = Sweep.Create(Samples.Job(regions: 1, steps: 21_545));
        var last = new TileRange(0, sweep.Phases[0].Tiles - 1, sweep.Phases[0].Tiles);

        Assert.True(sweep.Grids[0].Combinations > 1e13);
        Assert.Equal(last, sweep.CreateRunner(Simd.Widest).Run(last, sweep.Begin().Brief(last), () => false).Done);
    }

    /// <summary>A constant against ten counts of 4.</summary>
    private static Job Level(string formula, params Setting[] grid) => new()
    {
        Model = new ModelDefinition
        {
            Name = "level",
            Parameters = [new("a"), new("b")],
            States = [new("X", "0", "1")],
            Outputs = [new("y", formula)],
        },
        Grid = grid,
        Regions =
        [
            new()
            {
                Name = "Town",
                Start = new(2020, 3, 1),
                Observations = [.. Enumerable.Range(0, 10).Select(day => new Observation(day, 4))],
            },
        ],
    };
}
