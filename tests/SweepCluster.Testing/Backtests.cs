using SweepCluster.Engine.Jobs;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Testing;

/// <summary>Small back-tests of made-up jobs, whose regions all start on one date.</summary>
public static class Backtests
{
    /// <summary>Each region is fitted alone, on a grid.</summary>
    public static Job Grid { get; } = Samples.Job(regions: 2, steps: 3) with
    {
        Fit = new() { Loss = LossKind.Poisson },
        Grid = [Samples.Axis("r0", 2, 3, 5), new("drop", [0.3])],
        Optimiser = new() { Starts = 2, Intervals = false },
    };

    /// <summary>Of every kind of fit, each with three origins.</summary>
    public static IReadOnlyDictionary<string, Job> Kinds { get; } = new Dictionary<string, Job>
    {
        ["grid"] = Of(Grid, 20, 30, 40),
        ["shared"] = Of(
            Grid with { Grid = [], Estimate = [new("r0", 2, 3), new("drop", 0, 0.4) { Shared = true }], Optimiser = new() { Starts = 2 } },
            30,
            35,
            40),
        ["random walk"] = Of(
            Grid with { Posterior = new() { Priors = [new("r0", 2, 3)], Chains = 2, Samples = 20, BurnIn = 20 } }, 20, 30, 40),
        ["pooled"] = Of(Pooled.Small(chains: 2), 4, 5, 6),
        ["random"] = Of(RandomCase.Tiny with { Optimiser = new() { Starts = 2, Intervals = false } }, 5, 6, 7),
    };

    /// <summary>A back-test with an origin on each of these days of the model.</summary>
    public static Job Of(Job whole, params int[] days) => Of([.. days.Select(day => At(whole, day))]);

    public static Job Of(params Job[] origins) => origins[^1] with { Backtest = new() { Earlier = origins[..^1] } };

    /// <summary>The job as it would have been on a day of the model.</summary>
    public static Job At(Job whole, int day) => whole with
    {
        Regions = [.. whole.Regions.Select(region => Until(region, day))],
        Forecast = new() { Origin = Moment.On(whole.Regions[0].Start.AddDays(day)), Horizon = 1, Paths = 3 },
    };

    private static Region Until(Region region, int day) => region with
    {
        Observations = [.. region.Observations.Where(count => count.Day <= day)],
        Measurements = [.. region.Measurements.Select(series => series.Where(count => count.Time <= day).ToList())],
    };
}
