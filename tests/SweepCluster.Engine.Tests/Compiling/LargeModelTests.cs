using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tests.Reference;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Compiling;

/// <summary>Kernels that work in a frame, on random models of up to 100 states with events, adaptive steps and derivatives.</summary>
public sealed class LargeModelTests
{
    public static TheoryData<int, int> Sizes => new()
    {
        { 1, 9 }, { 2, 10 }, { 3, 12 }, { 4, 14 }, { 5, 3 }, { 6, 5 }, { 7, 33 }, { 8, 33 },
    };

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Every_width_gives_the_digits_of_the_plain_evaluator(int seed, int groups) =>
        AssertSameDigits(new RandomLargeJob(seed, groups).Make(), seed, hasTangents: false);

    [Theory]
    [InlineData(9, 8)]
    [InlineData(10, 9)]
    [InlineData(12, 33)]
    public void So_do_derivatives(int seed, int groups) =>
        AssertSameDigits(new RandomLargeJob(seed, groups).Make() with { Fit = new() }, seed, hasTangents: true);

    [Fact]
    public void So_do_small_models_of_every_function_when_they_are_put_in_a_frame()
    {
        for (var seed = 1; seed <= 8; seed++)
        {
            AssertSameDigits(new RandomJob(seed).Make(), seed, hasTangents: false);
        }
    }

    [Theory]
    [InlineData(3, 2)]
    [InlineData(4, 2)]
    [InlineData(6, 2)]
    [InlineData(7, 4)]
    [InlineData(8, 5)]
    public void So_does_one_method_whose_slots_are_more_than_the_registers(int seed, int groups) =>
        AssertSameDigits(new RandomLargeJob(seed, groups).Make(), seed, hasTangents: false, isInFrame: false);

    [Theory]
    [InlineData(14, false)]
    [InlineData(14, true)]
    [InlineData(40, true)]
    public void So_do_rows_of_a_matrix_that_add_their_terms_in_different_orders(int groups, bool isInFrame) =>
        AssertSameDigits(AgeSir.Job(AgeSir.InScalars(groups), side: 5), seed: groups, hasTangents: false, isInFrame);

    [Theory]
    [InlineData(1, 0.0)]
    [InlineData(2, 0.02)]
    [InlineData(3, 0.1)]
    [InlineData(4, 0.6)]
    public void So_do_matrices_with_gaps_ones_and_repeated_elements(int seed, double oddShare)
    {
        var random = new Random(seed);
        double[] odd = [0, 1, -1, 0.01];
        double Contacts(int a, int b) => random.NextDouble() < oddShare ? odd[random.Next(odd.Length)] : random.NextDouble() / 20;
        var job = AgeSir.Job(AgeSir.InScalars(groups: 30, Contacts), side: 5);

        // An element of 1 or -1 makes the model too fast for the usual rates.
        job = job with { Grid = [Samples.Axis("beta", 0.01, 0.02, 5), job.Grid[1]] };
        AssertSameDigits(job, seed, hasTangents: false);
        AssertSameDigits(job, seed, hasTangents: true);
    }

    [Fact]
    public void A_step_that_is_too_long_for_one_method_runs_in_a_frame_all_the_same()
    {
        var job = AgeSir.Job(AgeSir.InArrays(24), side: 5);
        var model = new CompiledModel(new Plan(job, new()).Regions[0].Kernels.Source, Dependence.Axes, isInFrame: false);

        Assert.IsType<FrameKernel>(model.KernelFor(warmUp: false, Simd.Widest, vectors: 1).Target);
        AssertSameDigits(job, seed: 1, hasTangents: false, isInFrame: false);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void States_that_take_each_others_old_values_are_all_replaced_at_once(bool isInFrame)
    {
        const int States = 40;
        var job = Samples.Job(regions: 1, steps: 3);
        var region = new Plan(job, new()).Regions[0];
        var source = region.Kernels.Source;
        var graph = source.Graph.Fork();
        Node[] ring = [.. Enumerable.Range(100, States).Select(index => graph.Leaf(Source.Slot, index))];
        var loss = source.Slots[0];
        source = source with
        {
            Graph = graph,
            Slots = [loss, .. ring],
            Initial = [graph.Zero, .. Enumerable.Range(0, States).Select(value => graph.Constant(value))],
            WarmUp = null,
            Main = new(1, [graph.Add(loss, ring[0]), .. ring[1..], ring[0]], [loss, .. ring]),
            Constraints = [],
            IsFinal = true,
        };
        var simulator = new Simulator(new(source, Dependence.Axes, isInFrame), Simd.Widest, vectors: 2);

        simulator.StartAt(region.Inputs, [region.Grid.ValuesOf(0)]);
        simulator.Advance(7);

        Assert.Equal(0 + 1 + 2 + 3 + 4 + 5 + 6, simulator.Slot(0)[0]);
        Assert.All(Enumerable.Range(0, States), state => Assert.Equal((state + 7) % States, simulator.Slot(1 + state)[0]));
    }

    [Fact]
    public void A_minimum_is_not_taken_for_another_choice_with_the_same_condition()
    {
        var job = Samples.Job(regions: 1, steps: 3);
        job = job with
        {
            Model = job.Model with
            {
                Outputs = [new("cases", "if(I < S, I, S) * if(I < S, recorded, r0) * if(S < I, I, S) * if(S < I, drop, r0)")],
                Roles = new(),
            },
        };

        AssertSameDigits(job, seed: 1, hasTangents: false);
    }

    [Fact]
    public void A_matrix_whose_rows_have_elements_in_common_gives_the_same_losses_in_arrays_and_in_scalars()
    {
        double[] Losses(ModelDefinition model) => [.. Serial.Run(AgeSir.Job(model, side: 3)).Regions[0].Profiles.SelectMany(p => p.Losses)];

        Assert.All(Losses(AgeSir.InScalars(13)).Zip(Losses(AgeSir.InArrays(13))), pair => Assert.Equal(1, pair.First / pair.Second, 1e-10));
    }

    [Fact]
    public void Width_tile_size_pruning_and_sharing_change_no_byte()
    {
        var job = new RandomLargeJob(seed: 3, groups: 12).Make();
        var plain = Serial.Tally(Sweep.Create(job, new() { Prune = false, Share = false })).Save();

        foreach (var (index, width) in Enum.GetValues<SimdWidth>().Index())
        {
            Assert.Equal(plain, Serial.Tally(Sweep.Create(job, new() { TilePoints = 1 + index }), width).Save());
        }
    }

    [Fact]
    public void A_chain_of_a_thousand_states_spreads_as_the_binomial_distribution_says()
    {
        const int States = 1_000;
        const int Days = 1_200;
        var job = new Job
        {
            Model = new()
            {
                Name = "chain",
                Parameters = [new("p")],
                States =
                [
                    new("X0", "1000000", "-p * X0"),
                    .. Enumerable.Range(1, States - 1).Select(i => new State($"X{i}", "0", $"p * X{i - 1} - p * X{i}")),
                ],
                Outputs = [new("left", string.Join(" + ", Enumerable.Range(0, States).Select(i => $"X{i}")))],
            },
            Grid = [Samples.Axis("p", 0.81, 0.85, 5)],
            Regions = [new() { Name = "Chain", Start = new(2020, 3, 1), Observations = [new(Days, Left(0.83))] }],
        };
        static double Left(double p) => 1e6 * MathNet.Numerics.Distributions.Binomial.CDF(p, Days, States - 1);

        var found = Serial.Run(job).Regions[0];

        Assert.Equal(0.83, found.Best.Value("p"), 12);
        Assert.Equal(Left(0.83), found.Fit[0].Predicted, 1e-3);
    }

    // The second region shows that a kernel keeps nothing of the first.
    private static void AssertSameDigits(Job job, int seed, bool hasTangents, bool isInFrame = true)
    {
        var random = new Random(seed);
        var plan = new Plan(job, new());
        var kernels = plan.Regions[0].Kernels;
        var source = hasTangents ? Differentiator.WithTangents(kernels.Source, kernels.Bound.Axes) : kernels.Source;
        var model = new CompiledModel(source, Dependence.Axes, isInFrame);
        var simulators = Enum.GetValues<SimdWidth>().Zip([2, 1, 6, 3], (width, vectors) => new Simulator(model, width, vectors)).ToList();
        var compared = 0;
        foreach (var region in plan.Regions)
        {
            double[] Point() =>
            [
                .. region.Grid.ValuesOf(random.NextInt64(region.Grid.Combinations)),
                .. Enumerable.Range(0, hasTangents ? kernels.Bound.Axes : 0).Select(_ => random.NextDouble()),
            ];

            double[][] points = [.. Enumerable.Range(0, 11).Select(_ => Point())];
            foreach (var simulator in simulators)
            {
                simulator.StartAt(region.Inputs, points);
                simulator.Advance(region.Inputs.Rows);
            }

            foreach (var lane in (int[])[0, 5, 10])
            {
                var plain = new PlainEvaluator(model, region.Inputs, points[lane]);
                if (plain.IsPoint && plain.Run() is var expected && double.IsFinite(expected[0]))
                {
                    compared++;
                    Assert.All(simulators, simulator => Assert.Equal(expected, expected.Select((_, slot) => simulator.Slot(slot)[lane])));
                }
            }
        }

        Assert.NotEqual(0, compared);
    }
}
