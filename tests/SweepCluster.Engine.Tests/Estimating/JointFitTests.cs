using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Engine.Tests.Estimating;

public sealed class JointFitTests
{
    [Fact]
    public void Towns_share_one_estimate_and_one_interval_which_narrows_with_their_number()
    {
        var few = Sweep.Create(Fits.Towns(3)).Run();
        var many = Sweep.Create(Fits.Towns(12)).Run();

        var shared = Assert.Single(many.Regions.Select(region => region.IntervalOf("gamma", IntervalMethod.ProfileLikelihood)).Distinct());
        var wider = few.Regions[0].IntervalOf("gamma", IntervalMethod.ProfileLikelihood);
        Assert.InRange(0.2, shared.Low, shared.High);
        Assert.InRange((shared.High - shared.Low) / (wider.High - wider.Low), 0.45, 0.55);
        Assert.Equal(2 * many.TotalLoss!.Value + 2 * 25, many.Aic!.Value, 1e-9);
        Assert.All(many.Regions.Index(), town => Assert.Equal(0.45 + 0.1 * (town.Index % 3), town.Item.Estimated("beta"), 0.015));
    }

    /// <summary>Where the loss is quadratic, the sum that stands in for the other regions of a large group must be exact.</summary>
    [Fact]
    public void Lines_with_a_shared_slope_have_the_intervals_of_a_regression()
    {
        const int Lines = 9;
        var random = new Random(1);
        double[] times = [10, 11, 12, 13, 14];
        Region Line(int line) =>
            Fits.Numbered($"Line {line}", times.Select(time => new Measurement(time, Normal.Sample(random, line + time, 1))));
        var job = new Job
        {
            Model = Fits.Curve("a + b * t", new("a"), new("b")),
            Series = [new("y", LossKind.Normal) { Sd = "1" }],
            Estimate = [new("a", -30, 30), new("b", -5, 5) { Shared = true }],
            Regions = [.. Enumerable.Range(0, Lines).Select(Line)],
        };
        var ofSlope = 1.0 / (Lines * 10);
        var ofIntercept = 1.0 / times.Length + 12 * 12 * ofSlope;

        var fit = Sweep.Create(job).Run().Regions[4];

        double Half(string name) => fit.IntervalOf(name, IntervalMethod.ProfileLikelihood).High - fit.Estimated(name);
        Assert.Equal(1.96 * Math.Sqrt(ofSlope), Half("b"), 1e-3);
        Assert.Equal(1.96 * Math.Sqrt(ofIntercept), Half("a"), 1e-2);
    }

    [Fact]
    public void The_loss_of_several_series_is_the_sum_of_their_negative_log_likelihoods_in_the_search_and_the_estimate()
    {
        var random = new Random(1);
        var model = Fits.Sir with { Outputs = [.. Fits.Sir.Outputs, new("immune", "1 - S / 50000")] };
        double[] Truth(string output) => Fits.Truth(model, output, 40, ("beta", 0.5), ("gamma", 0.2));
        var cases = Noises.Counted(Truth("cases"), random);
        double[] ill = [.. Truth("I").Select(mean => LogNormal.Sample(random, Math.Log(mean), 0.1))];
        var immune = Binomial.Sample(random, Truth("immune")[29], 500);
        var region = Fits.Daily("Town", cases, ill);
        var job = new Job
        {
            Model = model,
            Series = [new("cases", LossKind.Poisson), new("I", LossKind.LogNormal) { Sd = "0.1" }, new("immune", LossKind.Binomial)],
            Grid = [Samples.Axis("beta", 0.3, 0.7, 5), Samples.Axis("gamma", 0.1, 0.3, 5)],
            Regions = [region with { Measurements = [.. region.Measurements, [new(30, immune) { Trials = 500 }]] }],
        };
        var atTruth = -cases.Zip(Truth("cases")).Sum(one => Poisson.PMFLn(one.Second, (int)one.First))
            - ill.Zip(Truth("I")).Sum(one => LogNormal.PDFLn(Math.Log(one.Second), 0.1, one.First))
            - Binomial.PMFLn(Truth("immune")[29], 500, immune);

        var fit = Fits.One(job);

        Assert.Equal(atTruth, fit.Best.Loss, 1e-3);
        Assert.InRange(fit.Estimate!.Loss, atTruth - 6, atTruth);
        Assert.Equal(fit.Estimate.Loss, fit.Series.Sum(series => series.Loss), 1e-9);
        Assert.Equal(500 * Truth("immune")[29], fit.Series[2].Values[0].Predicted, 1e-3);
    }

    /// <summary>Every parameter moves every series, but the fit can absorb only a twelfth as much of each as if it were alone.</summary>
    [Fact]
    public void Short_series_with_many_parameters_in_common_show_neither_overdispersion_nor_correlation()
    {
        var random = new Random(1);
        int[] waves = [.. Enumerable.Range(1, 8)];
        var formula = string.Join(" + ", waves.Select(k => $"a{k} * cos({k} * t)"));
        var curve = Fits.Curve(formula, [.. waves.Select(k => new Parameter($"a{k}"))]);
        IEnumerable<Measurement> Noise() => Enumerable.Range(1, 24).Select(i => new Measurement(i / 8.0, Normal.Sample(random, 0, 1)));
        var job = new Job
        {
            Model = curve,
            Series = [.. Enumerable.Range(0, 12).Select(i => new SeriesOptions("y", LossKind.Normal) { Name = $"y{i}", Sd = "1" })],
            Estimate = [.. waves.Select(k => new EstimatedParameter($"a{k}", -5, 5))],
            Optimiser = new() { Starts = 2, Intervals = false },
            Regions = [Fits.Numbered("Noise", [.. Enumerable.Range(0, 12).Select(_ => Noise())])],
        };

        var series = Fits.One(job).Series;

        Assert.InRange(series.Average(one => one.Residuals!.Overdispersion), 0.8, 1.2);
        Assert.InRange(series.Average(one => one.Residuals!.Correlation), -0.15, 0.15);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    public void The_tally_is_the_same_at_every_width_in_any_order_and_after_a_restore(int towns)
    {
        var sweep = Sweep.Create(Fits.Towns(towns) with { Optimiser = new() { Starts = towns == 1 ? 40 : 6 } });
        var expected = Serial.Tally(sweep).Save();
        var random = new Random(1);
        var runners = Enum.GetValues<SimdWidth>().Where(width => width <= Simd.Widest).Select(sweep.CreateRunner).ToArray();

        var tally = sweep.Begin();
        var turn = 0;
        for (var phase = 0; phase < sweep.Phases.Count; phase++)
        {
            foreach (var tile in Enumerable.Range(0, (int)sweep.Phases[phase].Tiles).OrderBy(_ => random.Next()))
            {
                var range = new TileRange(phase, tile, tile + 1);
                tally.Merge(range, runners[turn++ % runners.Length].Run(range, tally.Brief(range), () => false).Partial);
                tally = sweep.Restore(tally.Save());
            }
        }

        Assert.Equal(expected, tally.Save());
    }
}
