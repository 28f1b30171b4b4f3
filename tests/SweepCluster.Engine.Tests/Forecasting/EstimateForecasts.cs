using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tests.Estimating;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Engine.Tests.Forecasting;

/// <summary>Short ways to forecast a curve from its estimate.</summary>
internal static class EstimateForecasts
{
    /// <summary>A fit to values at the times from 1 on, under the RMS loss and with no intervals.</summary>
    public static Job Of(string formula, IEnumerable<double> values, params EstimatedParameter[] estimated) => new()
    {
        Model = Fits.Curve(formula, [.. estimated.Select(one => new Parameter(one.Parameter))]),
        Series = [new("y", LossKind.Rms)],
        Estimate = estimated,
        Optimiser = new() { Starts = 4, Intervals = false },
        Regions = [RegionOf("Town", values)],
        Forecast = new() { Horizon = 2, Quantiles = [0.1, 0.25, 0.5, 0.75, 0.9] },
    };

    public static Region RegionOf(string name, params IEnumerable<double>[] series) =>
        Fits.Numbered(name, [.. series.Select(values => values.Select((value, i) => new Measurement(i + 1, value)))]);

    public static double[] Noisy(int count, double mean, double deviation, int seed = 1) =>
        [.. Normal.Samples(Noises.Seeded(seed), mean, deviation).Take(count)];

    public static ForecastResult Run(this Job job) => Sweep.Create(job).Run().Forecast!;

    /// <summary>Of the first region, which must come with no warning.</summary>
    public static IReadOnlyList<ForecastStep> Steps(this Job job)
    {
        var result = job.Run();
        Assert.Empty(result.Warnings);
        return result.Forecasts[0].Steps;
    }

    public static void AssertQuantiles(Func<double, double> atLevel, ForecastStep step, double tolerance) => Assert.All(
        step.Quantiles.Zip([0.1, 0.25, 0.5, 0.75, 0.9]), one => Assert.Equal(atLevel(one.Second), one.First, tolerance));
}
