using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Tests.Estimating;

/// <summary>Both modes of differentiation, through delays, knots and eigenvalues, against differences of the loss.</summary>
public sealed class TimeGradientTests
{
    [Theory]
    [InlineData(TimeKind.Discrete, null, "delayed(X, Gamma(mean = p, sd = q)) + delayed(X, LogNormal(mean = p, sd = q))")]
    [InlineData(TimeKind.Discrete, null, "delayed(X, NegativeBinomial(p, q)) + delayed(X, Poisson(p)) + delayed(X, Binomial(9, 1 / p))")]
    [InlineData(TimeKind.Discrete, null, "X + tanh(delayed(flow, Exponential(p))) / q")]
    [InlineData(TimeKind.Discrete, null, "interpolate(p * k + q * k^2, t / p - X)")]
    [InlineData(TimeKind.Discrete, null, "largest_eigenvalue(p * k + (k > j) * q) * largest_eigenvalue(X * k + (k == j) * q) / 100")]
    [InlineData(TimeKind.Continuous, null, "X + delayed(flow, Gamma(mean = p, sd = q)) / 2")]
    [InlineData(TimeKind.Continuous, 1e-8, "X + delayed(X, LogNormal(mean = p, sd = q)) + interpolate(q * k^2, t / p)")]
    public void The_gradient_is_that_of_the_loss(TimeKind time, double? tolerance, string flow)
    {
        var job = new Job
        {
            Model = new()
            {
                Name = "slopes",
                Time = time,
                Tolerance = tolerance,
                Indices = [new("k") { Count = 3 }, new("j") { SameAs = "k" }],
                Parameters = [new("p"), new("q")],
                Lets = [new("flow", flow)],
                States = [new("X", "1", "-0.1 * X")],
                Outputs = [new("y", "flow", "1")],
            },
            Series = [new("y", LossKind.Poisson)],
            Estimate = [new("p", 4, 5), new("q", 2, 3)],
            Regions = [Fits.Daily("Town", [.. Enumerable.Range(0, 15).Select(day => day % 4.0)])],
        };
        var region = new Plan(job, new()).Regions[0];
        var objective = new Objective(region, region.Free, new(Simd.Widest));
        var reverse = new ReverseSimulator(region.Free.Kernels.Get<GradientModel>().ProgramFor(Simd.Widest));
        double LossAt(double p, double q) => objective.Predict([new([p, q], false)])[0].Loss;

        // Both ranges are 1 wide, so a position moves its value by as much.
        var forward = objective.Predict([new([0.3, 0.6], WithSlopes: true)])[0].Gradient;
        reverse.Axis(0).Fill(4.3);
        reverse.Axis(1).Fill(2.6);
        reverse.Run(region.Inputs);

        double[] differences = [LossAt(0.3001, 0.6) - LossAt(0.2999, 0.6), LossAt(0.3, 0.6001) - LossAt(0.3, 0.5999)];
        Assert.All(differences.Select(difference => difference / 2e-4).Index(), slope =>
        {
            Assert.Equal(slope.Item, forward[slope.Index], 1e-4 * Math.Abs(slope.Item));
            Assert.Equal(slope.Item, reverse.Slopes(slope.Index)[0], 1e-4 * Math.Abs(slope.Item));
            Assert.NotEqual(0, slope.Item);
        });
    }
}
