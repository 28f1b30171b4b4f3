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
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(6)]
    public void So_does_one_method_whose_slots_are_more_than_the_registers(int seed) =>
        AssertSameDigits(new RandomLargeJob(seed, groups: 2).Make(), seed, hasTangents: false, isInFrame: false);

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
