using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;

namespace SweepCluster.Reports;

/// <summary>A tiny result with the parts of a usual fit, for <see cref="ResultFiles.WarmUp"/>. Its numbers mean nothing.</summary>
internal static class WarmUpResult
{
    public static SweepResult Create()
    {
        double[] values = [0.1, 0.9, 0.999];
        double[] losses = [3, 1, 2];
        double[] days = [.. Enumerable.Range(0, 60).Select(day => (double)day)];
        var start = new DateOnly(2020, 1, 1);
        var x = new Setting("x", values);
        var y = new Setting("y", [1, 2, 3]);
        var survey = new Survey(start, 0.5, 0.4, 0.6);
        var projection = new Projection("p", start.AddDays(1), start.AddDays(59), [new("x", "y")]);
        Interval[] ranges = [new("x", 0.1, 0.9), new("y", 1, 2)];
        Curve[] curves = [new("cases", start, days, days, days), new("s", start, days, days, days)];
        var first = new FittedValue(0, 1, 1, 2, 2) { Date = start, Residual = 1, CountBand = new(0, 3) };
        var last = first with { Time = 59, Date = start.AddDays(59) };
        var region = new RegionResult
        {
            Region = new() { Name = "r", Start = start, Observations = [], Settings = [y] },
            Output = "cases",
            Points = 9,
            Best = new(1, [new("x", 0.9), new("y", 2), new("z", 0)]),
            Estimate = new(1, [new("x", 0.9), new("y", 2), new("z", 0)])
            {
                Intervals = [new(IntervalMethod.CalibratedProfile, 0.95, ranges)],
                Profiles = [new("x", values, losses, values)],
                Starts = new(3, 1, [1, 2, 3]),
            },
            Series = [new("cases", "cases", LossKind.Rms, 1, [first, last]) { Residuals = new(1, 0.5, true, 2, false) }],
            Fit = [new(start, 0, 1, 1, 2), new(start.AddDays(59), 59, 1, 2, 1)],
            Profiles = [new("x", x.Values, losses, losses), new("y", y.Values, losses, losses)],
            NearBest = new(1.1, 1, ranges),
            Confidence = [new(ConfidenceMethod.F, 0.95, 2, new(1.1, 1, ranges), "")],
            Findings = [new(ranges[0], "", 1, IsOpen: true), new(ranges[1], "", 0, IsOpen: false)],
            Curves = curves,
            Projections = [new(projection, [new("x", 2)], curves)],
            Surveys = [new(survey, 0, Agrees: false)],
            Warnings = [new(WarningKind.Edge, "x", "")],
            Bootstrap = new(ranges, losses, [new("x", values)]),
            Surface = new(x, y, (double[])[.. losses, .. losses, double.NaN, double.NaN, double.NaN]),
            Histogram = new(new("x", 0.1), 2, 50, losses),
        };
        var model = new ModelDefinition
        {
            Name = "m",
            Parameters = [new("x") { Min = 0 }],
            Lets = [new("a", "x")],
            States = [new("s", "0", "a")],
            Outputs = [new("cases", "s")],
            Roles = new() { Infected = "s", Rt = "s" },
        };
        var job = new Job { Model = model, Grid = [x], Regions = [region.Region], Bootstrap = new(), Projections = [projection] };
        return new("", job, [region, region], [], null);
    }
}
