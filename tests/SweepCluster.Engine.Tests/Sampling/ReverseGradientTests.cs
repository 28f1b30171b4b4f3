using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tests.Estimating;
using SweepCluster.Engine.Tests.Reference;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Sampling;

/// <summary>The tangents are themselves tested against differences, in <see cref="GradientTests"/>.</summary>
public sealed class ReverseGradientTests
{
    /// <summary>The seeds go through every loss with discrete, fixed and adaptive steps, each with some overflows and roots at 0.</summary>
    [Theory]
    [MemberData(nameof(GradientTests.Seeds), MemberType = typeof(GradientTests))]
    public void Reverse_mode_agrees_with_the_tangents_of_a_random_model(int seed) =>
        AssertAgrees(GradientTests.Hazardous(seed), [0.4, 0.9, -0.3, 2.5]);

    [Fact]
    public void Reverse_mode_stays_finite_through_every_overflow_and_root_at_zero() =>
        AssertAgrees(GradientTests.WithEveryHazard(new(1)), [0.4, 0.9, -0.3, 2.5]);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void Reverse_mode_agrees_through_warm_ups_inputs_and_uneven_counts(int seed) => AssertAgrees(new RandomJob(seed).Make());

    /// <summary>The last is so large that its steps are worked out again on the way back.</summary>
    [Theory]
    [InlineData(0, 4)]
    [InlineData(1, 3)]
    [InlineData(2, 3)]
    [InlineData(3, 24)]
    public void Reverse_mode_agrees_through_events_and_long_passes(int seed, int groups) =>
        AssertAgrees(new RandomLargeJob(seed, groups).Make());

    [Fact]
    public void The_gradient_of_a_pooled_posterior_equals_differences_of_its_log_density()
    {
        var plan = new Plan(Pooled.Epidemics(towns: 3, days: 30), new());
        var density = new PosteriorDensity(plan, plan.Groups[0], Simd.Widest);
        double[] centre = [.. Enumerable.Range(0, density.Size).Select(place => 0.3 * Math.Sin(place))];
        PosteriorPoint Moved(int place, double by)
        {
            var point = density.NewPoint([.. centre.Select((one, i) => i == place ? one + by : one)]);
            density.Evaluate([point]);
            return point;
        }

        Assert.All(Moved(0, 0).Gradient, (slope, place) =>
            Assert.Equal((Moved(place, 1e-6).LogDensity - Moved(place, -1e-6).LogDensity) / 2e-6, slope, 1e-5 * (1 + Math.Abs(slope))));
    }

    [Fact]
    public void A_point_has_the_same_digits_beside_others_that_take_more_adaptive_steps()
    {
        var region = new Plan(Fits.Towns(1), new()).Regions[0];
        double[][] points = [[0.5, 10, 0.2], [1.9, 150, 0.9], [double.NaN, 1, 0.1], [0.1, 1, 0.05]];

        var together = Run(region, Simd.Widest, points);

        Assert.Equal(Run(region, SimdWidth.Scalar, points[0]), together);
    }

    [Theory]
    [InlineData(false, "if(t > a, b, 1)", "a")]
    [InlineData(false, "if(t > a, b * exp(a - t), 1)", "a")]
    [InlineData(false, "b * floor(a)", "a")]
    [InlineData(false, "b * max(0, t - a)", "")]
    [InlineData(true, "if(t > a, b, 1)", "")]
    public void A_parameter_is_stepped_where_the_loss_jumps_with_it(bool isAdaptive, string rate, string stepped)
    {
        var model = Fits.Curve("X", new("a"), new("b")) with { States = [new("X", "1", rate)] };
        var job = new Job
        {
            Model = isAdaptive ? model : model with { Time = TimeKind.Discrete, Tolerance = null },
            Series = [new("y", LossKind.Poisson)],
            Estimate = [new("a", 1, 9), new("b", 1, 2)],
            Regions = [Fits.Numbered("Line", Enumerable.Range(1, 10).Select(t => new Measurement(t, t)))],
        };
        var space = new Plan(job, new()).Regions[0].Free;

        Assert.Equal(stepped, string.Concat(space.Kernels.Get<GradientModel>().Stepped.Select(axis => space.Parameters[axis].Name)));
    }

    /// <summary>The loss and then the gradient at the first of some points, which take turns in the lanes.</summary>
    private static double[] Run(RegionPlan region, SimdWidth width, params double[][] points)
    {
        var simulator = new ReverseSimulator(region.Free.Kernels.Get<GradientModel>().ProgramFor(width));
        int[] axes = [.. Enumerable.Range(0, points[0].Length)];
        foreach (var axis in axes)
        {
            var lanes = simulator.Axis(axis);
            for (var lane = 0; lane < lanes.Length; lane++)
            {
                lanes[lane] = points[lane % points.Length][axis];
            }
        }

        simulator.Run(region.Inputs);
        return [simulator.Losses[0], .. axes.Select(axis => simulator.Slopes(axis)[0])];
    }

    /// <param name="values">By default the first point of the grid that keeps every bound.</param>
    private static void AssertAgrees(Job job, double[]? values = null)
    {
        var region = new Plan(job, new()).Regions[0];
        values ??= Enumerable.Range(0, (int)region.Grid.Combinations).Select(point => region.FreePointAt(point))
            .First(point => !region.Free.Kernels.BrokenAt(region.Inputs, point).Any());

        // A position then moves a value by as much.
        FreeParameter[] ranges =
            [.. region.Free.Parameters.Zip(values, (one, value) => new FreeParameter(one.Index, one.Name, value, value + 1))];
        var objective = new Objective(region, region.Free with { Parameters = ranges }, new(Simd.Widest));
        var byTangents = objective.Predict([new(new double[values.Length], WithSlopes: true)])[0];

        var reversed = Run(region, Simd.Widest, values);

        Assert.Contains(byTangents.Gradient, slope => slope != 0);
        Assert.All(
            reversed.Zip(byTangents.Gradient.Prepend(byTangents.Loss)),
            pair => Assert.Equal(pair.Second, pair.First, 1e-7 * (1 + Math.Abs(pair.Second))));
    }
}
