using Google.Protobuf;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Methods.Search;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Running;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tests.Reference;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Searching;

public sealed class BoxTests
{
    private static readonly SimdWidth[] Widths = Enum.GetValues<SimdWidth>();

    /// <summary>Set <c>BOX_SEEDS</c> for a longer run.</summary>
    private static readonly int Seeds = int.TryParse(Environment.GetEnvironmentVariable("BOX_SEEDS"), out var seeds) ? seeds : 24;

    [Fact]
    public void Ruling_out_boxes_changes_no_byte_of_a_harsh_job() =>
        Assert.All(Enumerable.Range(0, Seeds), seed => Assert.True(Agrees(seed, excess: 0), $"Seed {seed} gives another answer."));

    [Fact]
    public void A_bound_that_is_a_little_too_high_changes_the_answer() =>
        Assert.Contains(Enumerable.Range(0, Seeds), seed => !Agrees(seed, excess: 1e-9));

    [Fact]
    public void No_point_of_a_box_has_a_loss_below_its_bound()
    {
        var tight = 0;
        foreach (var seed in Enumerable.Range(0, Seeds))
        {
            var job = seed % 4 == 3 ? DiscreteRandomJob(100 * seed) : new HarshJob(1_000 + seed).Make();
            var boxes = RandomBoxes(job, seed);
            Assert.All(boxes, box => Assert.False(box.Bound > box.Least, $"Seed {seed} bounds a loss of {box.Least} by {box.Bound}."));
            tight += boxes.Any(box => box.Bound > box.Least - 1e-7 * Math.Abs(box.Least)) ? 1 : 0;
        }

        Assert.True(tight > Seeds / 2, $"Only {tight} jobs have a tight bound.");
    }

    [Fact]
    public void Tiles_that_share_boxes_may_run_in_any_order_be_lost_and_run_again()
    {
        var job = Kinds.Close(regions: 1, steps: 24) with { Bootstrap = new() { Replicates = 30, Permutations = 0 } };
        var random = new Random(1);
        var sweep = Sweep.Create(job, new() { TilePoints = 100, Boxes = BoxPruning.Always });
        var tally = sweep.Begin();
        ITileRunner[] runners = [sweep.CreateRunner(Simd.Widest), sweep.CreateRunner(Simd.Widest)];
        foreach (var (phase, tiles) in sweep.Phases.Select(each => (int)each.Tiles).Index())
        {
            var ranges = Enumerable.Range(0, tiles).Select(tile => new TileRange(phase, tile, tile + 1));
            foreach (var range in ranges.OrderBy(_ => random.Next()))
            {
                TileOutcome Run() => runners[random.Next(runners.Length)].Run(range, tally.Brief(range), () => false);

                _ = random.Next(3) == 0 ? Run() : null;
                tally.Merge(range, Run().Partial);
            }
        }

        Assert.Equal(Serial.Tally(Sweep.Create(job, new() { Prune = false })).Save(), tally.Save());
    }

    [Fact]
    public void Most_of_a_fine_grid_is_never_simulated_and_the_profiles_are_the_same()
    {
        var job = Samples.Job(regions: 1, steps: 700);
        var work = Search(job, BoxPruning.WhereItPays);

        Assert.InRange(work.Walker.Simulated, 1, 0.2 * work.Points);
        Assert.Equal(Search(job, BoxPruning.Never).Collect(), work.Collect());
    }

    [Theory]
    [InlineData(LossKind.Poisson)]
    [InlineData(LossKind.NegativeBinomial)]
    public void A_count_likelihood_rules_out_boxes_too(LossKind loss)
    {
        var model = Samples.Model with { Parameters = [.. Samples.Model.Parameters, new("dispersion", "50")] };
        var job = Samples.Job(regions: 1, steps: 700) with { Model = model, Fit = new() { Loss = loss } };
        var work = Search(job, BoxPruning.WhereItPays, tiles: 400);

        Assert.InRange(work.Walker.Simulated, 1, 0.3 * work.Points);
    }

    [Fact]
    public void A_thread_that_gets_few_of_the_tiles_does_not_cut_boxes_for_the_others()
    {
        var job = Samples.Job(regions: 1, steps: 2_000);
        double Cycles(BoxPruning boxes) => Search(job, boxes, tiles: 600, stride: 100).Walker.Cycles;

        Assert.InRange(Cycles(BoxPruning.WhereItPays) / Cycles(BoxPruning.Never), 0, 0.85);
    }

    [Fact]
    public void Boxes_that_rule_out_nothing_are_given_up()
    {
        const string Cases = "recorded * infections * (2 + sin(r0 + drop + recorded))";
        var model = Samples.Model with { Outputs = [new("cases", Cases)], Roles = new() };
        var job = Samples.Job(regions: 1, steps: 700) with { Model = model };
        var tried = Search(job, BoxPruning.WhereItPays, tiles: 300).Walker;

        Assert.NotEqual(0, tried.Boxes);
        Assert.InRange(tried.Cycles / Search(job, BoxPruning.Never, tiles: 300).Walker.Cycles, 0, 1.1);
    }

    [Fact]
    public void A_small_sweep_compiles_no_bounds() =>
        Assert.Equal(0, Search(Samples.Job(regions: 1, steps: 200), BoxPruning.WhereItPays).Walker.Boxes);

    [Theory]
    [InlineData(TimeKind.Discrete, true)]
    [InlineData(TimeKind.Continuous, false)]
    public void Only_a_discrete_model_gets_boxes(TimeKind time, bool getsBoxes)
    {
        var job = Samples.Job(regions: 1, steps: 24) with { Model = Samples.Model with { Time = time } };

        Assert.Equal(getsBoxes, Search(job, BoxPruning.Always).Walker.Boxes > 0);
    }

    private static Job DiscreteRandomJob(int firstSeed) =>
        Enumerable.Range(firstSeed, 100).Select(seed => new RandomJob(seed).Make()).First(job => job.Model.Time == TimeKind.Discrete);

    private static GridWork Search(Job job, BoxPruning boxes, int tiles = int.MaxValue, long stride = 1)
    {
        var plan = new Plan(job, new() { Boxes = boxes });
        var phase = new SearchPhase(plan);
        var work = (GridWork)phase.Open(plan.Regions[0], ByteString.Empty, new(Simd.Widest));
        for (var tile = 0L; tile < Math.Min(tiles * stride, phase.Tiles(plan.Regions[0])); tile += stride)
        {
            work.Run(new(new(tile, 1)));
        }

        return work;
    }

    /// <param name="excess">The share by which the search's bound is raised on purpose.</param>
    private static bool Agrees(int seed, double excess)
    {
        var job = new HarshJob(seed).Make();
        var width = Widths[seed % Widths.Length];
        var plan = new Plan(job, new() { TilePoints = 10 << (seed % 7), Boxes = BoxPruning.Always });
        if (excess > 0)
        {
            var shape = ShapeOf(plan);
            plan.Regions[0].Kernels.BoxModels.Get(shape, () => Raised(BoxModel.For(shape), excess));
        }

        return Run(plan, width).SequenceEqual(Run(new(job, new() { Prune = false }), width));
    }

    private static byte[] Run(Plan plan, SimdWidth width)
    {
        var asked = Modules.All.Where(module => module.IsAskedFor(plan.Job));
        var agenda = new Agenda(plan, [.. asked.Select(module => module.Open(plan))]);
        var tally = new Tally(agenda, "id");
        var runner = new TileRunner(agenda, new(width));
        foreach (var (index, phase) in agenda.Phases.Index())
        {
            var range = new TileRange(index, 0, phase.Tiles);
            tally.Merge(range, runner.Run(range, tally.Brief(range), () => false).Partial);
        }

        return tally.Save();
    }

    private static BoxShape ShapeOf(Plan plan)
    {
        var region = plan.Regions[0];
        return BoxShape.Of(region.Kernels.Loss(plan.ArrangementOf(region).Lanes), region.Grid, plan.TilingOf(region));
    }

    private static BoxModel Raised(BoxModel model, double excess)
    {
        var source = model.Bounds.Recurrence;
        var graph = source.Graph.Fork();
        Node[] rowEnd = [graph.Multiply(1 + excess, source.Main.RowEnd[0]), .. source.Main.RowEnd.Skip(1)];
        return model with { Bounds = new(source with { Graph = graph, Main = source.Main with { RowEnd = rowEnd } }, model.Bounds.Lanes) };
    }

    /// <summary>The bound and the least loss of boxes that are wide on every axis, from single points up.</summary>
    private static List<(double Bound, double Least)> RandomBoxes(Job job, int seed)
    {
        var plan = new Plan(job, new());
        var region = plan.Regions[0];
        var grid = region.Grid;
        var pool = new SimulatorPool(Widths[seed % Widths.Length]);
        var shape = ShapeOf(plan) with { Varying = (Dependence)((1 << grid.Axes.Count) - 1) };
        var tiling = plan.TilingOf(region);
        var losses = new EveryLoss(grid);
        var ofPoints = pool.For(shape.Points, (int)tiling.LaneCut.Size);
        var walker = new Walker(grid, tiling, ofPoints, region.Inputs, new() { Prune = false }, losses);
        for (var tile = 0; tile < tiling.Tiles; tile++)
        {
            walker.Walk(tile);
        }

        var random = new Random(seed);
        var simulator = pool.For(BoxModel.For(shape).Bounds, 8);
        var boxes = new List<(double, double)>();
        while (boxes.Count < 300)
        {
            List<long> points = [0];
            var ends = new double[2 * grid.Axes.Count];
            foreach (var (axis, values) in grid.Values.Index())
            {
                int[] indices = [.. grid.Rising(axis).Skip(random.Next(values.Length)).Take(1 + random.Next(1 + boxes.Count % 4))];
                points = [.. points.SelectMany(point => indices.Select(index => grid.With(point, axis, index)))];
                ends[axis] = values[indices[0]];
                ends[grid.Axes.Count + axis] = values[indices[^1]];
            }

            simulator.StartAt(region.Inputs, [ends]);
            simulator.Advance(region.Inputs.Rows);
            boxes.Add((simulator.Slot(0)[0], points.Min(point => losses.ByPoint[point])));
        }

        return boxes;
    }

    private sealed class EveryLoss(Grid grid) : IPointSink
    {
        public double[] ByPoint { get; } = [.. Enumerable.Repeat(double.PositiveInfinity, (int)grid.Combinations)];

        public double[] Bounds { get; } = [.. Enumerable.Repeat(double.PositiveInfinity, grid.Entries)];

        public bool[]? RuledOut => null;

        public Minima? Profiles => null;

        public void Take(PointFeed feed, double loss) => ByPoint[feed.Point] = loss;
    }
}
