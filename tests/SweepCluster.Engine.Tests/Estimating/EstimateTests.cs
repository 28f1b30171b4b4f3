using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Engine.Tests.Estimating;

public sealed class EstimateTests
{
    private static readonly double[] Times = [0, 0.3, 0.3, 1, 1.7, 2.2, 4, 4.1, 6.5, 9];
    private static readonly double[] Heights = [1.1, 1.2, 1.9, 2.2, 3.9, 4.1, 7.3, 6.8, 10.9, 14.2];

    private static Job Line { get; } = new()
    {
        Model = Fits.Curve("a + b * t", new("a"), new("b"), new("at_five", "a + 5 * b"), new("square", "b * b")),
        Series = [new("y", LossKind.Normal) { Sd = "0.4" }],
        Estimate = [new("a", -5, 5), new("b", 0, 5)],
        Regions = [Fits.Numbered("Line", Times.Zip(Heights, (time, height) => new Measurement(time, height)))],
    };

    [Fact]
    public void A_straight_line_at_uneven_and_repeated_times_has_the_estimate_and_intervals_of_a_regression()
    {
        var (a, b) = Fit.Line(Times, Heights);
        var squares = Times.Sum(time => Math.Pow(time - Times.Average(), 2));
        var half = Normal.InvCDF(0, 1, 0.975) * 0.4;
        var halfAtFive = half * Math.Sqrt(1.0 / Times.Length + Math.Pow(5 - Times.Average(), 2) / squares);
        var loss = -Times.Zip(Heights).Sum(one => Normal.PDFLn(a + b * one.First, 0.4, one.Second));

        var result = Sweep.Create(Line).Run();

        var fit = result.Regions[0];
        Assert.Equal(a, fit.Estimated("a"), 1e-3);
        Assert.Equal(b, fit.Estimated("b"), 1e-3);
        Assert.Equal(loss, result.TotalLoss!.Value, 1e-4);
        Assert.Equal(2 * loss + 4, result.Aic!.Value, 1e-3);
        Assert.Equal(fit.Estimate!.Parameters, fit.Best.Parameters);
        Assert.Equal(b - half / Math.Sqrt(squares), fit.IntervalOf("b", IntervalMethod.ProfileLikelihood).Low, 1e-3);
        Assert.Equal(a + 5 * b + halfAtFive, fit.IntervalOf("at_five", IntervalMethod.ProfileLikelihood).High, 2e-3);
        Assert.Equal(Math.Pow(fit.IntervalOf("b").High, 2), fit.IntervalOf("square").High, 1e-9);
        Assert.Equal(fit.Estimate.Starts.Count, fit.Estimate.Starts.ReachedBest);
    }

    [Fact]
    public void The_estimate_slides_along_a_constraint_on_a_derived_parameter()
    {
        var model = Fits.Curve("a + b * t", new("a"), new("b"), new("product", "a * b") { Max = 1 });
        double Squares(double b) => Times.Zip(Heights).Sum(one => Math.Pow(1 / b + b * one.First - one.Second, 2));
        var best = Enumerable.Range(1000, 1000).Select(i => i / 1000.0).MinBy(Squares);

        var fit = Fits.One(Line with { Model = model });

        Assert.Equal(best, fit.Estimated("b"), 2e-3);
        Assert.InRange(fit.Estimated("product"), 0.999, 1);
        Assert.InRange(fit.IntervalOf("product").High, 0.999, 1);
    }

    [Fact]
    public void An_interval_holds_every_basin_that_fits_as_well()
    {
        var job = Line with { Model = Fits.Curve("a + b * b * t", new("a"), new("b")), Estimate = [new("a", -5, 5), new("b", -3, 3)] };

        var interval = Fits.One(job).IntervalOf("b");

        Assert.InRange(interval.Low, -1.35, -1.2);
        Assert.Equal(-interval.Low, interval.High, 1e-2);
    }

    [Fact]
    public void An_interval_that_a_short_range_cuts_off_says_so()
    {
        var fit = Fits.One(Line with { Estimate = [new("a", -5, 5), new("b", 0, 1.48)] });

        Assert.True(fit.Findings[1] is { ReachesHighEnd: true, ReachesLowEnd: false, IsOpen: false });
        var edges = fit.Warnings.Where(warning => warning.Kind == WarningKind.Edge).ToDictionary(warning => warning.Parameter!);
        Assert.Contains("upper", edges["b"].Message, StringComparison.Ordinal);
        Assert.Contains("the lower end is set by the range of b", edges["a"].Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_coarse_grid_is_refined_between_its_points_and_keeps_its_own_best()
    {
        var counts = Fits.Truth(Fits.Sir, "cases", 60, ("beta", 0.537), ("gamma", 0.213));
        var job = new Job
        {
            Model = Fits.Sir,
            Series = [new("cases", LossKind.Rms)],
            Grid = [Samples.Axis("beta", 0.2, 1, 5), Samples.Axis("gamma", 0.1, 0.5, 5)],
            Regions = [Fits.Daily("Exact", counts)],
        };

        var fit = Fits.One(job);

        Assert.Equal(0.537, fit.Estimated("beta"), 1e-5);
        Assert.Equal(0.213, fit.Estimated("gamma"), 1e-5);
        Assert.Contains(fit.Best.Parameters[0].Value, job.Grid[0].Values);
        Assert.True(fit.Best.Loss > 1000 * fit.Estimate!.Loss);
        Assert.Equal(counts[30], fit.Series[0].Values[30].Estimated, 1e-2);
    }

    [Theory]
    [InlineData(TimeKind.Discrete, false)]
    [InlineData(TimeKind.Discrete, true)]
    [InlineData(TimeKind.Continuous, false)]
    public void A_day_of_change_is_fitted_although_it_appears_only_in_a_comparison(TimeKind time, bool isListed)
    {
        var model = Fits.Sir with
        {
            Time = time,
            Tolerance = time == TimeKind.Discrete ? null : ModelDefinition.UsualTolerance,
            Parameters = [.. Fits.Sir.Parameters, new("day"), new("later")],
            Lets = [new("infections", "if(t <= day, beta, later) * S * I / 50000")],
        };
        var counts = Noises.Counted(Fits.Truth(model, "cases", 60, ("beta", 0.5), ("gamma", 0.2), ("day", 21), ("later", 0.15)), new(1));
        EstimatedParameter[] rates = [new("beta", 0.1, 2), new("later", 0, 1)];
        var job = new Job
        {
            Model = model,
            Series = [new("cases", LossKind.Poisson)],
            Grid = isListed ? [new("gamma", [0.2]), Samples.Axis("day", 5, 50, 46) with { IsRange = false }] : [new("gamma", [0.2])],
            Estimate = isListed ? rates : [.. rates, new("day", 5, 50)],
            Optimiser = new() { Starts = 8 },
            Regions = [Fits.Daily("Town", counts)],
        };

        var fit = Fits.One(job);

        Assert.InRange(fit.Estimated("day"), 20.7, isListed ? 21 : 22);
        Assert.Equal(0.15, fit.Estimated("later"), 0.01);
        Assert.InRange(fit.IntervalOf("day").High - fit.IntervalOf("day").Low, 0, 1.1);
    }

    [Fact]
    public void A_model_that_cannot_follow_its_data_is_said_not_to_fit()
    {
        var random = new Random(1);
        var wave = Enumerable.Range(0, 120)
            .Select(day => new Measurement(day / 20.0, 1 + Math.Sin(day / 20.0) + Normal.Sample(random, 0, 0.05)));
        var job = Line with { Estimate = [new("a", -5, 5), new("b", -5, 5)], Regions = [Fits.Numbered("Wave", wave)] };

        var fit = Fits.One(job);

        Assert.Contains(fit.Warnings, warning => warning.Kind == WarningKind.Misfit);
        Assert.InRange(fit.Series[0].Residuals!.Correlation, 0.9, 1);
    }

    [Fact]
    public void The_residuals_of_reported_counts_show_their_overdispersion_and_weekly_rhythm()
    {
        var means = Fits.Truth(Fits.Sir, "cases", 80, ("beta", 0.4), ("gamma", 0.2));
        var job = Fits.Towns(2) with
        {
            Estimate = [new("beta", 0.1, 2), new("gamma", 0.05, 1)],
            Regions = [Fits.Daily("Reported", Noises.AsReported(means, new(1))), Fits.Daily("Counted", Noises.Counted(means, new(1)))],
        };

        var regions = Sweep.Create(job).Run().Regions;

        Assert.True(regions[0].Series[0].Residuals is { Overdispersion: > 5, HasWeeklyRhythm: true, AreRunningTotals: false });
        Assert.True(regions[1].Series[0].Residuals is { Overdispersion: > 0.6 and < 1.5, HasWeeklyRhythm: false });
        Assert.Empty(regions[1].Warnings);
    }

    [Fact]
    public void A_best_fit_that_one_start_alone_reaches_gets_a_warning()
    {
        var wave = Enumerable.Range(0, 60)
            .Select(time => new Measurement(time * 1.37, Math.Sin(0.9 * time * 1.37) + 0.01 * (time % 3 - 1)));
        var job = Line with
        {
            Model = Fits.Curve("sin(b * t)", new Parameter("b")),
            Estimate = [new("b", 0.01, 4.5) { Start = 0.9 }],
            Optimiser = new() { Starts = 3 },
            Regions = [Fits.Numbered("Wave", wave)],
        };

        var fit = Fits.One(job);

        Assert.Equal(0.9, fit.Estimated("b"), 1e-3);
        Assert.Equal(1, fit.Estimate!.Starts.ReachedBest);
        Assert.Contains(fit.Warnings, warning => warning.Kind == WarningKind.Optimiser);
    }

    [Theory]
    [InlineData(0.1, true)]
    [InlineData(1e7, false)]
    public void A_start_that_needs_too_many_steps_fails_alone_and_a_stiff_model_is_called_so(double slowest, bool isFitted)
    {
        var model = Fits.Curve("X", new Parameter("rate")) with { States = [new("X", "0", "rate * (2 + sin(t) - X)")], MaxSteps = 200 };
        var job = Line with
        {
            Model = model,
            Estimate = [new("rate", slowest, 1e8) { LogScale = true }],
            Regions = [Fits.Numbered("Decay", Fits.Truth(model, "y", 9, ("rate", 0.5)).Select((y, i) => new Measurement(i + 1, y)))],
        };

        var result = Sweep.Create(job).Run();

        Assert.Equal(isFitted ? [0.5] : [], result.Regions.Select(fit => Math.Round(fit.Estimated("rate"), 2)));
        Assert.Equal(isFitted ? 0 : 1, result.Skipped.Count(skipped => skipped.Reason.Contains("stiff", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("rate * (2 - X)", "The model is stiff: its simulation needs more than 200 steps.")]
    [InlineData("log(-rate)", "None of the 2 points has a finite loss")]
    public void A_grid_with_no_finite_loss_says_whether_the_model_is_stiff(string change, string reason)
    {
        var model = Fits.Curve("X", new Parameter("rate")) with { States = [new("X", "0", change)], MaxSteps = 200, Tolerance = 1e-7 };

        var result = Serial.Run(Line with { Model = model, Estimate = [], Grid = [new("rate", [1e7, 1e8])] });

        Assert.StartsWith(reason, result.Skipped.Single().Reason, StringComparison.Ordinal);
    }
}
