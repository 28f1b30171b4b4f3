using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Tests.Estimating;

/// <summary>An SEIR whose exposed leave so quickly that stability sets the length of the adaptive steps.</summary>
public sealed class StiffFitTests
{
    [Theory]
    [InlineData(30)]
    [InlineData(300)]
    [InlineData(1500)]
    public void Slopes_are_those_of_fixed_steps_that_are_stable(int rate)
    {
        var job = JobAt(rate);
        var stable = job with { Model = job.Model with { Tolerance = null, MaxSteps = null, Step = 1.0 / rate } };
        Query[] queries = [.. Enumerable.Range(1, 9).Select(tenths => new Query([tenths / 10.0, 0.33], WithSlopes: true))];

        foreach (var (actual, expected) in Predict(job, queries).Zip(Predict(stable, queries)))
        {
            var errors = actual.Slopes.Zip(expected.Slopes, (a, b) => Vectors.Length(Vectors.Minus(a, b)) / Vectors.Length(b));
            Assert.All(errors, error => Assert.InRange(error, 0, 0.06));
        }
    }

    [Fact]
    public void The_estimate_finds_the_truth_with_an_interval_around_it()
    {
        var region = Fits.One(JobAt(1000) with { Optimiser = new() { Starts = 4 } });

        Assert.Equal(0.2, region.Estimated("gamma"), 0.001);
        var interval = region.IntervalOf("gamma", IntervalMethod.ProfileLikelihood);
        Assert.InRange(interval.Low, 0.19, 0.199);
        Assert.InRange(interval.High, 0.201, 0.21);
    }

    [Fact]
    public void A_descent_ends_although_its_gradient_is_too_long_to_measure()
    {
        var job = new Job
        {
            Model = Fits.Curve("1e150 * (a - 0.5)", new Parameter("a")),
            Series = [new("y", LossKind.Normal) { Sd = "1" }],
            Estimate = [new("a", 0, 1) { Start = 0.5 }],
            Optimiser = new() { Starts = 1, Intervals = false },
            Regions = [Fits.Numbered("Steep", [new Measurement(1, 1e10), new Measurement(2, 1e10)])],
        };
        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(1));

        Assert.Equal(0.5, Interrupt.Run(() => Fits.One(job), limit.Token).Estimated("a"));
    }

    private static Prediction[] Predict(Job job, Query[] queries)
    {
        var region = new Plan(job, new(), (_, _) => { }).Regions[0];
        return new Objective(region, region.Free, new(Simd.Widest)).Predict(queries);
    }

    private static Job JobAt(double rate)
    {
        var model = new ModelDefinition
        {
            Name = "seir",
            Time = TimeKind.Continuous,
            Tolerance = ModelDefinition.UsualTolerance,
            MaxSteps = 150_000,
            Parameters = [new("beta"), new("gamma"), new("k", FormattableString.Invariant($"{rate}"))],
            Lets = [new("infections", "beta * S * I / 10000")],
            States = [new("S", "9990", "-infections"), new("E", "0", "infections - k * E"), new("I", "10", "k * E - gamma * I")],
            Outputs = [new("ill", "I")],
        };
        return new()
        {
            Model = model,
            Series = [new("ill", LossKind.Poisson)],
            Estimate = [new("beta", 0.1, 1), new("gamma", 0.05, 0.5)],
            Regions = [Fits.Daily("Town", [.. Fits.Truth(model, "ill", 50, ("beta", 0.5), ("gamma", 0.2)).Select(ill => Math.Round(ill))])],
        };
    }
}
