using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Tests.Estimating;

public sealed class GradientTests
{
    private static readonly string[] Forms =
    [
        "(X + Y)", "(X * Y)", "(X / (1 + Y * Y))", "exp(-abs(X))", "log(2 + X * X)", "sqrt(1 + X * X)", "(1 + X * X)^tanh(Y)", "atan(X)",
        "sin(X)", "cos(X - Y)", "tanh(X)", "log10(3 + X * X)", "mod(X * X + 0.1, 50)",
    ];

    private static readonly string[] Leaves = ["a", "b", "c", "U", "V", "(t / 10)", "0.7"];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 18)];

    /// <summary>The seeds go through every loss with discrete, fixed and adaptive steps.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_gradient_of_a_random_model_equals_differences_of_its_loss(int seed)
    {
        var random = new Random(seed);
        var region = new Plan(RandomJob(seed, random), new()).Regions[0];
        var objective = new Objective(region, region.Free, new(Simd.Widest));
        double[] position = [.. region.Free.Parameters.Select(_ => 0.2 + 0.6 * random.NextDouble())];
        double LossAt(int axis, double by) =>
            objective.Predict([new([.. position.Select((one, i) => i == axis ? one + by : one)], false)])[0].Loss;

        var gradient = objective.Predict([new(position, WithSlopes: true)])[0].Gradient;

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

    private static Job RandomJob(int seed, Random random)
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
                new("V", "1", $"0.2 * tanh({Formula(random, 2)} + c) - 0.1 * V") { CanBeNegative = true },
            ],
            Outputs = [new("y", "0.5 + 0.4 * sin(U + V + dispersion / 10)")],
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
