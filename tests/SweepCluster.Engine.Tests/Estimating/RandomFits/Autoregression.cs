using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.Optimization;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Tests.Estimating.RandomFits;

/// <summary>A linear Gaussian model, whose likelihood the Kalman filter gives exactly: x becomes keep x + inflow, plus noise.</summary>
internal static class Autoregression
{
    public const double Sd = 1.5;

    public static ModelDefinition Model { get; } = new()
    {
        Name = "autoregression",
        Parameters =
        [
            new("keep", "0.7"),
            new("inflow", "6"),
            new("noise", "1") { Min = 0 },
            new("first", "5"),
            new("level", "inflow / (1 - keep)"),
            new("lost", "1 - keep"),
        ],
        States = [new("x", "first", "inflow - lost * x + Normal(0, noise)") { CanBeNegative = true }],
        Outputs = [new("seen", "x")],
    };

    /// <summary>The model's defaults are the truth.</summary>
    public static Job Job(int regions, int rows, params EstimatedParameter[] estimated) => new()
    {
        Model = Model,
        Regions = [.. Enumerable.Range(0, regions).Select(seed => Simulate(seed, rows))],
        Series = [new("seen", LossKind.Normal) { Sd = $"{Sd}" }],
        Estimate = estimated,
        Random = new() { Repeats = 2, Runs = 10 },
        Report = new() { Figures = 0 },
    };

    public static double Loss(Region region, double keep, double inflow, double noise, double first)
    {
        var (mean, variance, loss) = (first, 0.0, 0.0);
        foreach (var measured in region.Measurements[0])
        {
            (mean, variance) = (keep * mean + inflow, keep * keep * variance + noise * noise);
            var spread = variance + Sd * Sd;
            loss -= Normal.PDFLn(mean, Math.Sqrt(spread), measured.Value);
            (mean, variance) = (mean + variance / spread * (measured.Value - mean), variance * Sd * Sd / spread);
        }

        return loss;
    }

    /// <summary>By simplex searches, each from where the last one ended.</summary>
    public static double Least(Func<double[], double> loss, double[] start)
    {
        var objective = ObjectiveFunction.Value(point => loss([.. point]));
        for (var search = 0; search < 3; search++)
        {
            start = [.. NelderMeadSimplex.Minimum(objective, DenseVector.OfArray(start), 1e-9, 100_000).MinimizingPoint];
        }

        return loss(start);
    }

    private static Region Simulate(int seed, int rows)
    {
        var (random, x, values) = (Testing.Coverage.Noises.Seeded(seed), 5.0, new List<Measurement>());
        for (var time = 1; time <= rows; time++)
        {
            x = 0.7 * x + 6 + Normal.Sample(random, 0, 1);
            values.Add(new(time, Normal.Sample(random, x, Sd)));
        }

        return new() { Name = $"Series {seed}", Start = new(2020, 3, 1), Observations = [], Measurements = [values] };
    }
}
