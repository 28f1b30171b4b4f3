using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using static SweepCluster.Cli.Tests.Simulating.Simulations;

namespace SweepCluster.Cli.Tests.Simulating;

public sealed class TableRunTests
{
    private const string Line = """
        time = "discrete"
        parameters = { slope = 1, first = 0, scale = { default = 1, min = 0 } }
        states.X = { initial = "first", change = "slope * scale", can_be_negative = true }
        outputs.x = "X"
        """;

    private static readonly string Walk = Line.Replace("slope * scale", "Normal(slope * scale, 1)", StringComparison.Ordinal);

    [Fact]
    public void Each_row_runs_in_every_scenario_and_at_every_grid_point_and_a_scenario_overrides_a_column()
    {
        const string Spec = "simulate.until = 10\ngrid.scale = [1, -1, 2]\nscenario = [{ name = \"a\" }, { name = \"b\", slope = 0 }]";
        Setting[] columns = [new("slope", [1, 1, 3]), new("first", [5, 6, 7])];
        var table = new ParameterSets(columns) { Numbers = [2, 4, 9], Labels = ["p", "q", "r"] };

        var rows = Table(Sweep.Create(With(table, Line, Spec)).Run(), "summaries.csv");

        Assert.Equal("scenario,row,label,scale,peak,peak_time,final_size,r0,slope,first,final_x", string.Join(',', rows[0]));
        Assert.Equal("a (scale = 2),9,r,2,,,,,3,7,67", string.Join(',', rows[6]));
        Assert.Equal("15 16 37 25 26 67 5 6 7 5 6 7", string.Join(' ', rows.Skip(1).Select(row => row[^1])));
        Assert.Equal("1 1 3 1 1 3 0 0 0 0 0 0", string.Join(' ', rows.Skip(1).Select(row => row[^3])));
    }

    [Theory]
    [InlineData(2_000, 0)]
    [InlineData(30_000, 0.001)]
    public void The_bands_are_the_quantiles_of_the_rows_even_in_a_long_sorted_table(int rows, double within)
    {
        var ensemble = Assert.Single(Sweep.Create(With(Slopes(rows), Line, "simulate.until = 2")).Run().Simulation!.Ensembles);

        Assert.Equal((rows, Math.Min(rows, 10_000)), (ensemble.Runs.Count, ensemble.RunsInBands));
        foreach (var (i, level) in RunSpread.Levels.Index())
        {
            Assert.Equal(2 * level, ensemble.Spreads[^1].Quantiles[i], 1e-12);
            Assert.Equal(2 * level, ensemble.Bands[0].Quantiles[i][2], within + 1e-12);
        }
    }

    [Fact]
    public void Each_row_has_random_numbers_of_its_own_which_are_the_same_in_every_scenario()
    {
        const string Spec = "simulate.until = 4\nrandom.runs = 2\nscenario = [{ name = \"a\" }, { name = \"b\", scale = 0 }]";

        var ensembles = Sweep.Create(With(Slopes(1_000), Walk, Spec)).Run().Simulation!.Ensembles;

        Assert.Equal([(1, 1), (1, 2), (2, 1)], ensembles[0].Runs.Take(3).Select(run => (run.Row!.Number, run.Number!.Value)));
        Assert.Equal(2, ensembles[1].Spreads[^1].Sd, 0.1);
        Assert.All(ensembles[0].Runs.Zip(ensembles[1].Runs), pair =>
            Assert.Equal(4 * pair.Item1.Row!.Number / 1_000.0, pair.Item1.Summaries[^1] - pair.Item2.Summaries[^1], 1e-9));
        var traced = ensembles[0].Runs.Where(run => run.Trajectory is not null).ToList();
        Assert.Equal(Enumerable.Range(0, 100).Select(i => 10 * i + 1), traced.Select(run => run.Row!.Number));
        Assert.All(traced, run => Assert.Equal(run.Summaries[^1], run.Trajectory![0].Values[^1]));
        Assert.Equal(ensembles[0].Spreads[^1].Quantiles, ensembles[0].Bands[0].Quantiles.Select(curve => curve[^1]));
    }

    [Theory]
    [InlineData(false, SimdWidth.Scalar, 1)]
    [InlineData(true, SimdWidth.Scalar, 1)]
    [InlineData(true, SimdWidth.Bits512, 1 << 17)]
    public void The_tally_is_the_same_at_any_width_and_tile_size_and_through_pauses(bool isRandom, SimdWidth width, int tile)
    {
        const string Spec = "simulate.until = 5\ngrid.scale = [1, 2]";
        var job = isRandom ? With(Slopes(37), Walk, Spec + "\nrandom.runs = 3") : With(Slopes(37), Line, Spec);
        var plain = Sweep.Create(job);
        var expected = plain.Begin();
        plain.RunPhase(0, expected, plain.CreateRunner(Simd.Widest));

        var sweep = Sweep.Create(job, new() { TilePoints = tile });
        var (tally, asked) = (sweep.Begin(), 0);
        for (var next = sweep.Phases[0].Tiles - 1; next >= 0;)
        {
            var range = new TileRange(0, next, next + 1);
            var outcome = sweep.CreateRunner(width).Run(range, tally.Brief(range), () => false, () => ++asked % 3 == 0);
            tally.Merge(outcome.Done, outcome.Partial);
            tally = sweep.Restore(tally.Save());
            next -= outcome.Done.Count;
        }

        Assert.Equal(expected.Save(), tally.Save());
        Assert.Equal(isRandom ? 222 : 74, tally.Points);
    }

    [Fact]
    public void A_table_may_have_more_columns_than_a_grid_has_axes()
    {
        const string Many = "time = \"discrete\"\nindices.k = 80\nparameters.\"w[k]\" = 0\noutputs.y = \"Normal(sum(k, w[k]), 0)\"";
        var table = new ParameterSets([.. Enumerable.Range(1, 80).Select(k => new Setting($"w[{k}]", [k, 1]))]);

        var runs = Sweep.Create(With(table, Many, "simulate.until = 1\nrandom.runs = 1")).Run().Simulation!.Runs;

        Assert.Equal([3_240, 80], runs.Select(run => run.Summaries[^1]));
    }

    /// <summary>From 1 / rows up to 1.</summary>
    private static ParameterSets Slopes(int rows) => new([new("slope", [.. Enumerable.Range(1, rows).Select(row => (double)row / rows)])]);

    private static Job With(ParameterSets table, string model, string spec)
    {
        var job = Load(model, spec).Job;
        return job with { Simulation = job.Simulation! with { Table = table } };
    }
}
