using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Tests.Estimating;

public sealed class GradientTests
{
    // Each is continuous. Where a state makes a rate jump, adaptive steps have only differences for slopes.
    private static readonly string[] Forms =
    [
        "(X + Y)", "(X * Y)", "(X / (1 + Y * Y))", "exp(-abs(X))", "log(2 + X * X)", "sqrt(1 + X * X)", "(1 + X * X)^tanh(Y)", "atan(X)",
        "sin(X)", "cos(X - Y)", "tanh(X)", "log10(3 + X * X)", "mod(X * X + 0.1, 50)", "min(X, Y + 0.01)", "max(X, 2 * Y)",
        "if(X < 0.613, Y, Y + X - 0.613)",
    ];

    /// <summary>Each has a finite value and slope, though at some times a part of it is infinite or undefined, or has no slope.</summary>
    private static readonly string[] Hazards =
    [
        "1 / (1 + exp(-200 * (t - 6 - a)))", "(1 + exp(200 * (t - 6 - a)))^(-b)", "1 / (1 + ((t + a) / 5)^(900 + c))",
        "exp(-exp(200 * (t - 6 - a)))", "tanh(exp(200 * (t - 6 - a)))", "atan(b * exp(200 * (t - 6 - a)))",
        "exp(-log(1 + exp(200 * (t - 6 - a))) / 400 - exp(t - 6 - a))", "min(exp(200 * (t - 6 - a)), b)", "max(-(a + t)^400, -b)",
        "if(t > 5.37, sqrt(t - 5 - a / 4), b)", "if(t < 5.37, log(7 - t + a), 1 / exp(300 * b * t))", "sqrt(a * max(0, t - 5.37))",
        "(a * max(0, t - 5.37))^b", "1 / (1 + (b / max(0, t - 5.37))^(1 + a))", "exp(-a / max(0, t - 5.37))",
        "(0.1 * a)^exp(200 * (t - 6 - a))", "exp(b * log(a * max(0, t - 5.37)))",
    ];

    private static readonly string[] Leaves = ["a", "b", "c", "U", "V", "(t / 10)", "0.7"];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 18)];

    /// <summary>The seeds go through every loss with discrete, fixed and adaptive steps.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_gradient_of_a_random_model_equals_differences_of_its_loss(int seed)
    {
        var random = new Random(seed);
        AssertGradient(RandomJob(seed, random, Hazards[seed % Hazards.Length], "0"), random);
    }

    [Fact]
    public void Overflows_and_roots_at_zero_that_leave_a_value_smooth_leave_its_gradient_exact()
    {
        var random = new Random(1);
        AssertGradient(WithEveryHazard(random), random);
    }

    /// <summary>The exponential is finite on one of the rows, but too near to overflowing to be multiplied by its slope.</summary>
    [Fact]
    public void A_slope_does_not_overflow_before_its_value_does()
    {
        var job = new Job
        {
            Model = Fits.Curve("log(1 + exp(a * t))", new Parameter("a")),
            Estimate = [new("a", 0, 2)],
            Regions = [Fits.Numbered("Line", [new Measurement(709, 0)])],
        };

        var prediction = ObjectiveOf(job).Predict([new([0.5], WithSlopes: true)])[0];

        Assert.Empty(prediction.SingularAxes);
        Assert.Equal(2 * 709, prediction.Slopes[0][0], 1e-9);
    }

    [Fact]
    public void An_infinite_slope_is_named_and_a_difference_stands_in_for_it()
    {
        var job = new Job
        {
            Model = Fits.Curve("b * t + sqrt(a)", new("a"), new("b")),
            Estimate = [new("a", 0, 1), new("b", 0, 1)],
            Regions = [Fits.Numbered("Line", [new Measurement(1, 1), new Measurement(2, 2)])],
        };

        var prediction = ObjectiveOf(job).Predict([new([0, 0.5], WithSlopes: true)])[0];

        Assert.Equal([0], prediction.SingularAxes);
        Assert.Equal(100, prediction.Slopes[0][0], 1e-6);
        Assert.Equal([1, 2], prediction.Slopes[1]);
    }

    internal static Job Hazardous(int seed) => RandomJob(seed, new(seed), Hazards[seed % Hazards.Length], "0");

    internal static Job WithEveryHazard(Random random)
    {
        var sum = string.Join(" + ", Hazards.Select(hazard => $"0.1 * {hazard}"));
        return RandomJob(seed: 0, random, sum, sum);
    }

    private static Objective ObjectiveOf(Job job)
    {
        var region = new Plan(job, new()).Regions[0];
        return new(region, region.Free, new(Simd.Widest));
    }

    private static void AssertGradient(Job job, Random random)
    {
        var objective = ObjectiveOf(job);
        double[] position = [.. job.Estimate.Select(_ => 0.2 + 0.6 * random.NextDouble())];
        double LossAt(int axis, double by) =>
            objective.Predict([new([.. position.Select((one, i) => i == axis ? one + by : one)], false)])[0].Loss;

        var prediction = objective.Predict([new(position, WithSlopes: true)])[0];

        var gradient = prediction.Gradient;
        Assert.Empty(prediction.SingularAxes);
        Assert.True(gradient.Count(slope => slope != 0) >= 3);
        for (var axis = 0; axis < position.Length; axis++)
        {
            var difference = (LossAt(axis, 1e-5) - LossAt(axis, -1e-5)) / 2e-5;
            Assert.Equal(difference, gradient[axis], 1e-4 * (1 + Math.Abs(difference)));
        }
    }

    private static string Formula(Random random, int depth) => depth == 0
        ? Leaves[random.Next(Leaves.Length)]
        : Forms[random.Next(Forms.Length)].Replace("X", "{0}", StringComparison.Ordinal).Replace("Y", "{1}", StringComparison.Ordinal)
            .Replace("{0}", Formula(random, depth - 1), StringComparison.Ordinal)
            .Replace("{1}", Formula(random, depth - 1), StringComparison.Ordinal);

    private static Job RandomJob(int seed, Random random, string inRate, string inOutput)
    {
        var loss = Enum.GetValues<LossKind>()[seed % 6];
        var stepping = seed / 6;
        var model = new ModelDefinition
        {
            Name = "random",
            Time = stepping == 0 ? TimeKind.Discrete : TimeKind.Continuous,
            Tolerance = stepping == 2 ? 1e-10 : null,
            Parameters = [new("a"), new("b"), new("c"), new("dispersion", "2")],
            States =
            [
                new("U", "a", $"0.2 * tanh({Formula(random, 2)}) - 0.1 * b * U") { CanBeNegative = true },
                new("V", "1", $"0.2 * tanh({Formula(random, 2)} + c) - 0.1 * V + 0.1 * {inRate}") { CanBeNegative = true },
            ],
            Outputs = [new("y", $"0.5 + 0.4 * sin(U + V + dispersion / 10 + {inOutput})")],
        };
        var hasSd = loss is LossKind.Normal or LossKind.LogNormal;
        Measurement Measure(int time) => new(time, 1 + random.Next(3)) { Trials = loss == LossKind.Binomial ? 4 : null };
        return new()
        {
            Model = model,
            Series = [new("y", loss) { Sd = hasSd ? "dispersion * (1 + predicted)" : null }],
            Estimate = [new("a", 0, 1), new("b", 0.1, 2) { LogScale = true }, new("c", -1, 1), new("dispersion", 1, 5)],
            Regions = [Fits.Numbered("Random", Enumerable.Range(1, 12).Select(Measure))],
        };
    }
}
