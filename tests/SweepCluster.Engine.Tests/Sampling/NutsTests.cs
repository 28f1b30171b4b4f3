using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods.Posterior;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tests.Estimating;
using SweepCluster.Engine.Tests.Reference;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Sampling;

public sealed class NutsTests
{
    [Fact]
    public void A_Poisson_rate_with_a_gamma_prior_has_its_gamma_posterior()
    {
        var job = JobOf("a", [2, 0, 3, 1], Free("a", "Gamma(shape = 3, scale = 2)")) with { Series = [new("y", LossKind.Poisson)] };

        var region = Fits.One(job);

        AssertMoments(region, "a", new Gamma(9, 4.5).Mean, new Gamma(9, 4.5).StdDev);
        Assert.Equal(0, region.Posterior!.Sampler!.Divergences);
        AssertNoWarning(region);
    }

    /// <summary>The likelihood is level within each day, so the exact posterior is a sum over the days of normal ones.</summary>
    [Fact]
    public void A_day_of_change_has_no_gradient_and_is_sampled_exactly_all_the_same()
    {
        double[] data = [0.3, -0.5, 0.1, 0.9, 0.4, 1.6, 0.8, 2.1, 1.7, 2.4, 1.9, 1.5];
        var job = JobOf("if(t > day, b, 0)", data, Free("day", "Uniform(1, 11)"), Free("b", "Normal(0, 2)"));
        var days = Enumerable.Range(1, 10).Select(day =>
        {
            var (sum, precision) = (data[day..].Sum(), data.Length - day + 0.25);
            var weight = Math.Exp(sum * sum / precision / 2) / Math.Sqrt(precision);
            return (Day: day + 0.5, Mean: sum / precision, Variance: 1 / precision, Weight: weight);
        }).ToList();
        double Mean(Func<(double Day, double Mean, double Variance, double), double> of) =>
            days.Sum(one => of(one) * one.Weight) / days.Sum(one => one.Weight);
        var (day, b) = (Mean(one => one.Day), Mean(one => one.Mean));

        var region = Fits.One(job);

        AssertMoments(region, "day", day, Math.Sqrt(Mean(one => Math.Pow(one.Day - day, 2) + 1.0 / 12)));
        AssertMoments(region, "b", b, Math.Sqrt(Mean(one => Math.Pow(one.Mean - b, 2) + one.Variance)));
        Assert.Equal(["day"], region.Posterior!.Sampler!.Stepped);
        AssertNoWarning(region);
    }

    [Fact]
    public void A_model_with_no_gradient_at_all_is_sampled_by_Metropolis_moves()
    {
        var job = JobOf("floor(a)", [2.5], Free("a", "Uniform(-10, 15)"));

        // The floor is 2.5 on average and has a variance of 1, to eight digits.
        AssertMoments(Fits.One(job), "a", 3, Math.Sqrt(1 + 1.0 / 12));
    }

    /// <summary>The gradient by <c>a</c> leaves out the jump, which makes the upper half e times as likely.</summary>
    [Fact]
    public void A_jump_that_the_gradient_misses_neither_biases_the_samples_nor_shrinks_the_steps_to_nothing()
    {
        var job = JobOf("if(t > 1.5, if(a > 0, 0, sqrt(2)), a)", [0, 0], Free("a", "Normal(0, 1)"));

        var region = Fits.One(job);

        Assert.Equal(Math.E / (1 + Math.E), region.Posterior!.Samples.Named("a").Average(a => a > 0 ? 1.0 : 0), 0.04);
        Assert.InRange(region.Posterior.Sampler!.StepSize, 0.02, 3);
    }

    [Fact]
    public void A_bound_of_the_model_cuts_the_posterior_off_and_counts_as_no_divergence()
    {
        var job = JobOf("a + b", [0], Free("a", "Normal(0, 1)"), Free("b", "Normal(0, 1)"));
        job = job with { Model = job.Model with { Parameters = [.. job.Model.Parameters, new("gap", "a - b") { Min = 0 }] } };

        var region = Fits.One(job);

        // The gap is half-normal with a scale of √2, and the sum is independent of it with a variance of 2/3.
        AssertMoments(region, "a", 1 / Math.Sqrt(Math.PI), Math.Sqrt((2 - 4 / Math.PI + 2.0 / 3) / 4));
        Assert.Equal(0, region.Posterior!.Sampler!.Divergences);
    }

    [Fact]
    public void Poor_local_modes_get_no_chain()
    {
        double[] wave = [.. Enumerable.Range(1, 20).Select(t => 2 * Math.Sin(2.4 * t))];

        var region = Fits.One(JobOf("2 * sin(a * t)", wave, Free("a", "Uniform(0.1, 3)")));

        AssertMoments(region, "a", 2.4, 1 / Math.Sqrt(Enumerable.Range(1, 20).Sum(t => Math.Pow(2 * t * Math.Cos(2.4 * t), 2))));
        AssertNoWarning(region);
    }

    /// <summary>The mode at -10 is lower than that at 10 by 50 in the log density.</summary>
    [Fact]
    public void A_chain_in_a_poor_mode_or_one_that_never_moves_goes_on_from_the_draws_of_the_others()
    {
        var plan = new Plan(JobOf("a * a", [100], Free("a", "Normal(10, 2)")), new());
        var density = new PosteriorDensity(plan, plan.Groups[0], Simd.Widest);
        var random = new Random(1);
        double[][] Chain(double centre, double sd) => Array.ConvertAll(
            density.AtValues(Enumerable.Range(0, 40).Select(_ => new[] { Normal.Sample(random, centre, sd) })), NutsChain.DrawAt);

        var tuning = new Adaptation(density).To([Chain(10, 0.05), Chain(-10, 0.05), Chain(10, 0.05), Chain(10.01, 0)])!;

        Assert.All(tuning.Starts, start => Assert.InRange(start.Values[0], 9.5, 10.5));
        Assert.NotEqual(10.01, tuning.Starts[3].Values[0], 1e-9);
        Assert.Equal(0.05 / 2, tuning.Metric.Cells.Single(), 0.001);
    }

    [Fact]
    public void Two_modes_of_one_height_are_both_shown_and_warned_of()
    {
        var job = JobOf("a * a", [100], Free("a", "Normal(0, 10)")) with { Posterior = PosteriorOptions.ForNuts with { Samples = 320 } };

        var region = Fits.One(job);

        Assert.InRange(region.Posterior!.Samples.Named("a").Average(a => a > 0 ? 1.0 : 0), 0.05, 0.95);
        Assert.Contains(region.Warnings, warning => warning.Message.Contains("different modes", StringComparison.Ordinal));
    }

    /// <summary>The posterior is a thin parabola, which no one metric suits.</summary>
    [Fact]
    public void Chains_go_on_until_they_mix_unless_they_are_told_not_to()
    {
        var job = JobOf("3 * (b - a * a)", [0], Free("a", "Normal(0, 1)"), Free("b", "Normal(0, 10)"));

        var stopped = Fits.One(job with { Posterior = PosteriorOptions.ForNuts with { UntilMixed = false } });
        var mixed = Fits.One(job);

        Assert.Contains(stopped.Warnings, warning => warning.Message.Contains("have not mixed", StringComparison.Ordinal));
        Assert.Contains(stopped.Warnings, warning => warning.Message.Contains("diverged", StringComparison.Ordinal));
        Assert.True(mixed.Posterior!.Sampler!.StepSize < stopped.Posterior!.Sampler!.StepSize);
        Assert.Equal(4_000, mixed.Posterior.Losses.Count);
        AssertMoments(mixed, "a", 0, 0.974);
        AssertNoWarning(mixed);
    }

    [Fact]
    public void A_region_that_no_draw_can_fit_is_skipped_with_the_reason()
    {
        var job = JobOf("0 * a + if(t > 1.5, 0, a)", [2, 3], Free("a", "Exponential(1)")) with { Series = [new("y", LossKind.Poisson)] };

        var skipped = Assert.Single(Serial.Run(job).Skipped);

        Assert.Contains("at time 2 is 3 in the data, but the model gives 0", skipped.Reason);
    }

    /// <summary>One shared coordinate, and two regions of two. The points are few, and have nothing like the posterior's spread.</summary>
    [Fact]
    public void The_metric_of_a_normal_posterior_is_exact_from_any_few_points()
    {
        double[][] rows = [[9, 2, -1, 1, 30], [2, 3, 1, 0, 0], [-1, 1, 2, 0, 0], [1, 0, 0, 5, -20], [30, 0, 0, -20, 900]];
        var precision = Matrix.Of(5, (row, column) => rows[row][column]);
        var random = new Random(1);
        PosteriorPoint Draw(int _)
        {
            var point = new PosteriorPoint(5, 2);
            Normal.Samples(random, point.Coordinates, 3, 0.01);
            Vectors.AddTo(point.Gradient, -1, precision.Times(point.Coordinates));
            return point;
        }

        MetricBlock[] blocks = [new([], [0], false), new([0], [1, 2], false), new([0], [3, 4], false)];
        var metric = MetricEstimate.From(blocks, [.. Enumerable.Range(0, 5).Select(Draw)], held: [])!;

        // LLᵀ times the precision is the identity.
        Assert.All(rows, (row, i) =>
        {
            var product = new double[5];
            metric.Whiten(row, held: [], product);
            metric.Apply(product);
            Assert.All(product, (entry, j) => Assert.Equal(i == j ? 1 : 0, entry, 1e-7));
        });
    }

    [Fact]
    public void A_chain_that_stays_out_of_one_tail_lowers_the_effective_samples_of_the_tails_alone()
    {
        var random = new Random(1);
        double[] samples = [.. Enumerable.Range(0, 4_000).Select(_ => Normal.Sample(random, 0, 1))];
        var independent = Diagnostics.TailEffectiveSamples(samples, chains: 4);

        double[] clipped = [.. samples.Select((sample, i) => i < 2_000 ? Math.Min(sample, 1 + random.NextDouble() / 100) : sample)];

        Assert.InRange(independent, 3_200, 4_800);
        Assert.InRange(Diagnostics.TailEffectiveSamples(clipped, chains: 4), 1, 400);
        Assert.InRange(Diagnostics.Of(clipped, chains: 4).EffectiveSamples, 1_000, 4_800);
    }

    private static EstimatedParameter Free(string name, string prior) =>
        new(name, double.NegativeInfinity, double.PositiveInfinity) { Prior = prior };

    /// <summary>A formula that is observed from time 1 on, with normal errors of 1.</summary>
    private static Job JobOf(string formula, double[] data, params EstimatedParameter[] free) => new()
    {
        Model = new()
        {
            Name = "curve",
            Parameters = [.. free.Select(one => new Parameter(one.Parameter))],
            States = [],
            Outputs = [new("y", formula)],
        },
        Series = [new("y", LossKind.Normal) { Sd = "1" }],
        Estimate = free,
        Regions = [Fits.Numbered("Curve", data.Select((value, i) => new Measurement(i + 1, value)))],
    };

    /// <summary>The tolerances are some four standard errors at 1,500 effective samples.</summary>
    private static void AssertMoments(RegionResult region, string parameter, double mean, double sd)
    {
        var samples = region.Posterior!.Samples.Named(parameter);
        Assert.Equal(mean, samples.Mean(), 0.1 * sd);
        Assert.Equal(sd, samples.StandardDeviation(), 0.08 * sd);
    }

    private static void AssertNoWarning(RegionResult region) =>
        Assert.DoesNotContain(region.Warnings, warning => warning.Kind is WarningKind.Mixing or WarningKind.Divergence);
}
