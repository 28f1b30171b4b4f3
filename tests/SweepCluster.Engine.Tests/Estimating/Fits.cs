using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Engine.Tests.Estimating;

/// <summary>Made-up problems with a known truth, and short ways to read their results.</summary>
internal static class Fits
{
    public static ModelDefinition Sir { get; } = new()
    {
        Name = "sir",
        Time = TimeKind.Continuous,
        Tolerance = ModelDefinition.UsualTolerance,
        Parameters =
            [new("beta") { Min = 0 }, new("gamma") { Above = 0 }, new("first", "10"), new("r0", "beta / gamma"), new("days", "1 / gamma")],
        Lets = [new("infections", "beta * S * I / 50000")],
        States = [new("S", "50000 - first", "-infections"), new("I", "first", "infections - gamma * I")],
        Outputs = [new("cases", "infections / 4", Initial: "0"), new("deaths", "0.02 * gamma * I", Initial: "0")],
    };

    /// <summary>A curve with no state.</summary>
    public static ModelDefinition Curve(string formula, params Parameter[] parameters) => new()
    {
        Name = "curve",
        Time = TimeKind.Continuous,
        Tolerance = ModelDefinition.UsualTolerance,
        Parameters = parameters,
        States = [],
        Outputs = [new("y", formula)],
    };

    public static Region Numbered(string name, params IEnumerable<Measurement>[] series) =>
        new()
        {
            Name = name,
            Start = default,
            IsNumbered = true,
            Observations = [],
            Measurements = [.. series.Select(one => one.ToArray())],
        };

    /// <summary>An output on days 1 to <paramref name="days"/>.</summary>
    public static double[] Truth(ModelDefinition model, string output, int days, params (string Name, double Value)[] values)
    {
        var job = new Job
        {
            Model = model,
            Grid = [.. values.Select(one => new Setting(one.Name, [one.Value]))],
            Simulation = new(days, [new("true", [])]),
        };
        return [.. Sweep.Create(job).Run().Simulation!.Runs[0].Trajectory!.Single(column => column.Name == output).Values.Skip(1)];
    }

    public static Region Daily(string name, params double[][] series) => new()
    {
        Name = name,
        Start = new(2020, 3, 1),
        Observations = [],
        Measurements = [.. series.Select(counts => counts.Select((count, i) => new Measurement(i + 1, count)).ToArray())],
    };

    /// <summary>Towns with their own beta and first cases, which share a gamma of 0.2.</summary>
    public static Job Towns(int count)
    {
        var random = new Random(1);
        double[][] curves =
        [
            .. Enumerable.Range(0, 3).Select(kind => Truth(Sir, "cases", 50, ("beta", 0.45 + 0.1 * kind), ("gamma", 0.2))),
        ];
        return new()
        {
            Model = Sir,
            Series = [new("cases", LossKind.Poisson)],
            Estimate = [new("beta", 0.1, 2), new("first", 1, 200) { LogScale = true }, new("gamma", 0.05, 1) { Shared = true }],
            Optimiser = new() { Starts = 5 },
            Regions = [.. Enumerable.Range(0, count).Select(town => Daily($"Town {town}", Noises.Counted(curves[town % 3], random)))],
        };
    }

    public static RegionResult One(Job job) => Assert.Single(Sweep.Create(job).Run().Regions);

    public static double Estimated(this RegionResult region, string parameter) =>
        region.Estimate!.Parameters.Single(each => each.Parameter == parameter).Value;

    public static Interval IntervalOf(
        this RegionResult region, string parameter, IntervalMethod method = IntervalMethod.CalibratedProfile) =>
        region.Estimate!.Intervals.Single(each => each.Method == method).Intervals.Single(each => each.Parameter == parameter);
}
