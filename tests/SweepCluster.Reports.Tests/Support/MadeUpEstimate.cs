using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;

namespace SweepCluster.Reports.Tests.Support;

/// <summary>A fit with no grid that no engine made: two series at numbered weeks, and a parameter that the regions share.</summary>
internal static class MadeUpEstimate
{
    private static readonly double[] Times = [.. Enumerable.Range(0, 21).Select(i => i / 2.0)];
    private static readonly double[] Steps = [-1.5, -1, -0.5, 0, 0.5, 1, 1.5];

    /// <param name="own">How many parameters each region has to itself: <c>p1</c>, <c>p2</c> and so on.</param>
    public static SweepResult Of(int regions = 2, int own = 1)
    {
        string[] names = ["gamma", .. Enumerable.Range(1, own).Select(i => $"p{i}")];
        var results = Enumerable.Range(1, regions).Select(i => Region($"Town {i}", names, isShared: regions > 1)).ToList();
        var job = new Job
        {
            Model = new()
            {
                Name = "towns",
                Time = TimeKind.Continuous,
                Unit = TimeUnit.Weeks,
                Tolerance = 1e-7,
                Parameters = [.. names.Select(name => new Parameter(name) { About = "a rate" }), new("r0", "p1 / gamma")],
                States = [new("I", "1", "(p1 - gamma) * I")],
                Outputs = [new("positive", "I / 1000")],
                Roles = new() { R0 = "r0" },
            },
            Regions = [.. results.Select(result => result.Region)],
            Estimate = [.. names.Select(name => new EstimatedParameter(name, 0.1, 5) { Shared = name == "gamma" })],
            Series = [new("I", LossKind.Poisson) { Name = "ill" }, new("positive", LossKind.Binomial)],
        };
        return new("00112233aabbccdd", job, results, [], null) { TotalLoss = 20.5 * regions, Aic = (41 * regions) + 2 + (2 * own * regions) };
    }

    private static double Ill(double time) => 100 * Math.Exp(-(time - 5) * (time - 5) / 10);

    private static RegionResult Region(string name, string[] free, bool isShared)
    {
        AxisValue[] values = [.. free.Select(parameter => new AxisValue(parameter, parameter == "gamma" ? 1 : 2)), new("r0", 2)];
        var calibrated = values.Select(value => new Interval(value.Parameter, value.Value - 0.5, value.Value + 0.5)).ToList();
        var plain = values.Select(value => new Interval(value.Parameter, value.Value - 0.25, value.Value + 0.25)).ToList();
        double[] ill = [.. Times.Select(Ill)];
        return new()
        {
            Region = new() { Name = name, Start = default, Observations = [], IsNumbered = true },
            Output = "I",
            Points = 1,
            Best = new(20.5, values),
            Estimate = new(20.5, values)
            {
                Intervals = [new(IntervalMethod.CalibratedProfile, 0.95, calibrated), new(IntervalMethod.ProfileLikelihood, 0.95, plain)],
                Profiles = [.. values.Select(Profile)],
                Shared = isShared ? ["gamma"] : [],
                Starts = new(8, 5, [20.5, 20.5, 20.5, 20.5, 20.5, 24, 900]),
            },
            Series =
            [
                new("ill", "I", LossKind.Poisson, 18, [Count(1, 25), Count(2.5, 45), Count(5, 110), Count(5, 96), Count(10, 6)])
                {
                    Residuals = new(4, 0.1, false, 2, false),
                },
                new("positive", "positive", LossKind.Binomial, 2.5, [new(5, 0, 42, 40, 40) { Trials = 400, CountBand = new(28, 53) }]),
            ],
            Fit = [],
            Profiles = [],
            NearBest = new(22.55, 1, []),
            Confidence = [],
            Findings = [.. calibrated[..^1].Select(Finding)],
            Curves =
            [
                new("I", default, ill, Scaled(ill, 0.9), Scaled(ill, 1.1)) { Times = Times, CountLow = Scaled(ill, 0.7), CountHigh = Scaled(ill, 1.3) },
                new("positive", default, Scaled(ill, 0.001), Scaled(ill, 0.0009), Scaled(ill, 0.0011)) { Times = Times },
            ],
            Projections = [],
            Surveys = [],
            Warnings = [],
        };
    }

    private static AxisFinding Finding(Interval allowed) =>
        new(allowed, "95 % calibrated profile interval", 0.2, IsOpen: false) { Range = new(allowed.Parameter, 0.1, 5) };

    private static ContinuousProfile Profile(AxisValue value) => new(
        value.Parameter,
        [.. Steps.Select(step => value.Value + (step / 2))],
        [.. Steps.Select(step => 20.5 + (7.68 * step * step))],
        [.. Steps.Select(step => Math.Pow(0.05, step * step))]);

    private static FittedValue Count(double time, double observed) => new(time, 0, observed, Ill(time), Ill(time))
    {
        Residual = (observed - Ill(time)) / 8,
        CurveBand = new(0.9 * Ill(time), 1.1 * Ill(time)),
        CountBand = new(0.7 * Ill(time), 1.3 * Ill(time)),
    };

    private static double[] Scaled(double[] values, double factor) => [.. values.Select(value => value * factor)];
}
