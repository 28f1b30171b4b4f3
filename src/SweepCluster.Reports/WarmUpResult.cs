using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;

namespace SweepCluster.Reports;

/// <summary>A tiny result for <see cref="ResultFiles.WarmUp"/>. Its numbers mean nothing.</summary>
/// <remarks>It has only the parts that every fit has, since compiling code that is never used would hold up a short run.</remarks>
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
            Profiles = [new("x", x.Values, losses, null), new("y", y.Values, losses, null)],
            NearBest = new(1.1, 1, ranges),
            Confidence = [new(ConfidenceMethod.F, 0.95, 2, new(1.1, 1, ranges), "")],
            Findings = [new(ranges[0], "", 1, IsOpen: true), new(ranges[1], "", 0, IsOpen: false)],
            Curves = curves,
            Projections = [],
            Surveys = [],
            Warnings = [new(WarningKind.Edge, "x", "")],
            Surface = new(x, y, (double[])[.. losses, .. losses, double.NaN, double.NaN, double.NaN]),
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
        var job = new Job { Model = model, Grid = [x], Regions = [region.Region] };
        return new("", job, [region], [], null);
    }
}
