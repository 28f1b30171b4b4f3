using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Tests.Drawing;

/// <summary>Runs of a random model from one seed, with every state and output on each row of one unit of time.</summary>
internal sealed class Runs
{
    private readonly Dictionary<(string Name, int Row), double[]> values = [];

    /// <param name="only">The states and outputs to record. By default all.</param>
    public Runs(ModelDefinition model, int rows, int count = 200, double? step = null, string[]? only = null)
    {
        var plan = new Plan(JobOf(model, rows) with { Random = new() { Step = step } }, new());
        var region = plan.Regions[0];
        var series = plan.Model.Series.Where(one => only?.Contains(one.Name) ?? true).ToList();
        var source = region.Kernels.Random(new Recorder(series), region.Inputs.Timeline);
        var particles = new Particles(new(source, Dependence.None), Simd.Widest);
        particles.Reset(region.Inputs, [], count, key: 7);
        for (var row = 0; row <= rows; row++)
        {
            particles.Advance(row);
            foreach (var (i, one) in series.Index())
            {
                values[(one.Name, row)] = particles.Slot(1 + i).ToArray();
            }
        }

        Fault = particles.Fault?.ToString();
    }

    public string? Fault { get; }

    public double[] this[string name, int row] => values[(name, row)];

    public static Job JobOf(ModelDefinition model, int rows) =>
        new() { Model = model, Simulation = new(rows, [new("only", [])]) { Every = 1 } };

    /// <summary>Holds the mean to four standard errors, and the variance to a tenth.</summary>
    public static void AssertMoments(double mean, double variance, IEnumerable<double> sample)
    {
        double[] all = [.. sample];
        var found = all.Average();
        Assert.Equal(mean, found, 4 * Math.Sqrt(variance / all.Length));
        Assert.Equal(variance, all.Average(value => (value - found) * (value - found)), 0.1 * variance);
    }
}
