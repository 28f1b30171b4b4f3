using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods.Estimate;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using static SweepCluster.Engine.Tests.Estimating.Errors.Dense;

namespace SweepCluster.Engine.Tests.Estimating.Errors;

/// <summary>The model is the line a + b t, so every curve, slope and loss is known without the engine.</summary>
public sealed class CalibrationTests
{
    /// <summary>Every parameter runs from 0 to this, so its position is its value over this.</summary>
    private const double Range = 100;

    private const double Sd = 4;

    private static readonly SeriesOptions NormalSeries = new("y", LossKind.Normal) { Sd = "4" };

    [Theory]
    [InlineData(LossKind.Normal)]
    [InlineData(LossKind.Poisson)]
    public void The_p_value_is_the_weighted_mean_of_each_shapes_t_test(LossKind loss)
    {
        var counts = Counts(30, seed: 1);
        var best = LeastSquares(counts);
        double[] other = [best[0] + 8, best[1] - 0.7];
        var calibration = Calibrate(Job([loss == LossKind.Normal ? NormalSeries : new("y", loss)], [counts]), best);
        var errors = calibration.ErrorsOf(0).Single();

        var rival = Test(calibration, other);

        var (fitted, moved) = (Line(best, 30), Line(other, 30));
        var change = moved - fitted;
        var weighted = loss == LossKind.Normal ? change / (Sd * Sd) : change.PointwiseDivide(fitted);
        var rise = loss == LossKind.Normal
            ? Squares(counts, other) - Squares(counts, best)
            : change.Sum() - counts * moved.PointwiseDivide(fitted).PointwiseLog();
        var statistic = 2 * rise * (change * weighted);
        var byShape = errors.Shapes.Select(shape => StudentP(statistic / (weighted * shape.Covariance() * weighted), freedom: 28));
        Assert.InRange(errors.Shapes.Length, 5, 1000);
        Assert.InRange(rival.PValue, 1e-4, 0.5);
        AssertClose([Column(errors.Weights) * Column(byShape)], [rival.PValue]);
        Assert.Equal(1 - ChiSquared.CDF(1, 2 * rise), rival.PlainPValue, 1e-9);
    }

    [Fact]
    public void With_four_points_and_the_RMS_it_is_the_t_test_of_a_regressions_slope()
    {
        var counts = Counts(4, seed: 2);
        var best = LeastSquares(counts);
        var design = Design(4);
        var variance = Math.Pow((counts - Line(best, 4)).L2Norm(), 2) / 2 * design.TransposeThisAndMultiply(design).Inverse()[1, 1];

        // The best line whose slope is less by 2 passes through the same mean, at t = 2.5.
        var rival = Test(Calibrate(Job([new("y", LossKind.Rms)], [counts]), best), [best[0] + 5, best[1] - 2]);

        AssertClose([StudentP(4 / variance, 2)], [rival.PValue]);
    }

    [Fact]
    public void With_four_points_a_likelihood_is_taken_at_its_word()
    {
        var counts = Counts(4, seed: 2);
        var best = LeastSquares(counts);
        double[] other = [best[0] + 5, best[1] - 2];

        var rival = Test(Calibrate(Job([NormalSeries], [counts]), best), other);

        Assert.Equal(1 - ChiSquared.CDF(1, 2 * (Squares(counts, other) - Squares(counts, best))), rival.PValue, 1e-9);
    }

    /// <summary>Both series rise, so either may be a running total, whose variance would be many times as large.</summary>
    [Theory]
    [InlineData(12)]
    [InlineData(25)]
    public void With_two_series_it_is_the_mean_over_every_pair_of_shapes(int secondDays)
    {
        Vector<double>[] counts = [Counts(30, seed: 1), Counts(secondDays, seed: 3)];
        var best = LeastSquares(counts[0]);
        double[] other = [best[0] + 8, best[1] + 0.1];
        var calibration = Calibrate(Job([NormalSeries with { Name = "first" }, NormalSeries with { Name = "second" }], counts), best);
        var errors = calibration.ErrorsOf(0);

        var rival = Test(calibration, other);

        var weighted = Array.ConvertAll(counts, one => (Line(other, one.Count) - Line(best, one.Count)) / (Sd * Sd));
        var statistic = 2 * counts.Sum(one => Squares(one, other) - Squares(one, best)) * weighted.Sum(one => one * one * Sd * Sd);
        var variances =
            errors.Zip(weighted, (model, one) => model.Shapes.Select(shape => one * shape.Covariance() * one).ToList()).ToList();
        var byPair =
            from a in errors[0].Weights.Zip(variances[0], (weight, variance) => (weight, variance))
            from b in errors[1].Weights.Zip(variances[1], (weight, variance) => (weight, variance))
            let sum = a.variance + b.variance
            let satterthwaite = sum * sum / (a.variance * a.variance / 28 + b.variance * b.variance / (secondDays - 2))
            select a.weight * b.weight * StudentP(statistic / sum, satterthwaite);
        Assert.InRange(rival.PValue, 1e-4, 0.5);

        // The engine pools variances that are alike.
        Assert.Equal(1, rival.PValue / byPair.Sum(), 0.02);
    }

    [Fact]
    public void A_sum_of_thousands_of_variances_keeps_its_moments_in_a_few_components()
    {
        var term = VarianceMixture.Of([0.7, 0.299, 0.001], [1, 3, 500], freedom: 10);
        var mean = 0.7 + 0.299 * 3 + 0.5;
        var variance = (0.7 + 0.299 * 9 + 250) * 1.2 - mean * mean;

        var sum = Enumerable.Repeat(term, 2_000).Aggregate((total, next) => total.Plus(next)).Components;

        Assert.InRange(sum.Length, 1, 60);
        Assert.Equal(1, sum.Sum(one => one.Weight), 1e-4);
        Assert.Equal(1, sum.Sum(one => one.Weight * one.Estimate) / (2_000 * mean), 1e-3);
        var spread = sum.Sum(one => one.Weight * (one.SamplingVariance + Math.Pow(one.Estimate - 2_000 * mean, 2)));
        Assert.Equal(1, spread / (2_000 * variance), 0.01);
    }

    [Fact]
    public void A_rival_gains_nothing_from_refitting_the_noise()
    {
        var counts = Counts(30, seed: 1);
        var best = LeastSquares(counts);
        var sd = (counts - Line(best, 30)).L2Norm() / Math.Sqrt(30);
        var calibration = Calibrate(Job([NormalSeries with { Sd = "noise" }], [counts], hasNoise: true), [.. best, sd]);

        var same = Test(calibration, [best[0] + 8, best[1], sd]);
        var refitted = Test(calibration, [best[0] + 8, best[1], Math.Sqrt(sd * sd + 64)]);

        Assert.Equal([2], calibration.NoisePlaces);
        Assert.InRange(refitted.PlainPValue, 2 * same.PlainPValue, 1);
        Assert.Equal(same.PValue, refitted.PValue, 1e-12);
    }

    [Fact]
    public void Other_regions_stand_in_as_their_profile_with_its_sandwich_covariance()
    {
        Vector<double>[] counts = [Counts(30, seed: 1), Counts(20, seed: 2), Counts(25, seed: 3)];
        var job = Job([NormalSeries], [counts[0]]) with
        {
            Estimate = [new("a", 0, Range), new("b", 0, Range) { Shared = true }],
            Regions = [.. counts.Select((one, town) => Fits.Daily($"Town {town}", one.ToArray()))],
        };
        var calibration = Calibrate(job, [3, 50, 49, 52]);

        var others = calibration.Alone(0).Objective.Others!;

        // With its intercept refitted, a town's residuals and times are centred, and its gradient in b is their product.
        double covariance = 0, rise = 0;
        foreach (var town in new[] { 1, 2 })
        {
            var times = Design(counts[town].Count).Column(1);
            var slopes = (times - times.Average()) * Range / (Sd * Sd);
            covariance += slopes * calibration.ErrorsOf(town).Single().Covariance() * slopes;
            double Profile(double b) => Squares(counts[town], [(counts[town] - b * times).Average(), b]);
            rise += Profile(3.5) - Profile(3);
        }

        var b = Array.IndexOf(calibration.Problem.Places[0], 0);
        double[] moved = [.. others.Centre];
        moved[b] += 0.5 / Range;
        Assert.Equal(1, others.Sums.Covariance[b, b] / covariance, 1e-6);
        Assert.Equal(1, (others.LossAt(moved) - others.LossAt(others.Centre)) / rise, 1e-6);
    }

    /// <summary>The line 50 + 3 t, with errors whose correlation is a half.</summary>
    private static Vector<double> Counts(int days, int seed)
    {
        var random = new Random(seed);
        var error = 0.0;
        return Line([50, 3], days).Map(mean => Math.Round(mean + (error = error / 2 + Normal.Sample(random, 0, 6))));
    }

    private static Matrix<double> Design(int days) => CreateMatrix.Dense(days, 2, (day, power) => Math.Pow(day + 1, power));

    private static Vector<double> Line(double[] values, int days) => Design(days) * Column(values);

    private static double[] LeastSquares(Vector<double> counts) => [.. Design(counts.Count).QR().Solve(counts)];

    /// <summary>The normal loss, without its constant.</summary>
    private static double Squares(Vector<double> counts, double[] values) =>
        Math.Pow((counts - Line(values, counts.Count)).L2Norm() / Sd, 2) / 2;

    private static double StudentP(double square, double freedom) => 2 * StudentT.CDF(0, 1, freedom, -Math.Sqrt(square));

    private static Job Job(SeriesOptions[] series, Vector<double>[] counts, bool hasNoise = false)
    {
        string[] names = hasNoise ? ["a", "b", "noise"] : ["a", "b"];
        return new()
        {
            Model = Fits.Curve("a + b * t", [.. names.Select(name => new Models.Parameter(name))]),
            Series = series,
            Estimate = [.. names.Select(name => new EstimatedParameter(name, 0, Range))],
            Regions = [Fits.Daily("Town", Array.ConvertAll(counts, one => one.ToArray()))],
        };
    }

    private static Calibration Calibrate(Job job, double[] values)
    {
        var objective = new JointObjective(new FitProblem(new Plan(job, new()).Groups[0]), new(new(Simd.Widest)));
        return new(objective, objective.Batcher.Run(() => objective.Evaluate(Positions(values), withSlopes: true)));
    }

    private static Rival Test(Calibration calibration, double[] values) => calibration.Objective.Batcher.Run(
        async () => await calibration.Test(await calibration.Objective.Evaluate(Positions(values), withSlopes: false)));

    private static double[] Positions(double[] values) => Array.ConvertAll(values, value => value / Range);
}
