using SweepCluster.Engine.Compiler;
using SweepCluster.Engine.Formulas;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Simulators;

namespace SweepCluster.Engine.Plans;

/// <summary>Gives whole curves for any points of a region's grid, a batch at a time. A point's digits never depend on its batch.</summary>
internal sealed class Tracer
{
    private const int MostValues = 1 << 18;

    private readonly Setup setup;
    private readonly Feed feed;
    private readonly (Simulator Simulator, int[] Series)[] groups;

    // By series, and then row * count + point.
    private readonly double[][] values;
    private readonly bool[] isPoint;
    private int count;

    /// <param name="feed">In place of the setup's own, for more rows, other steps or a projection.</param>
    public Tracer(
        Workbench bench, Setup setup, IReadOnlyList<Series> series, Feed? feed = null, IReadOnlyDictionary<int, Formula>? changes = null)
    {
        (this.setup, this.feed) = (setup, feed ?? setup.Feed);
        Capacity = Math.Clamp(MostValues / (Rows + 1) / series.Count, Wide.Count, CompiledModel.MaxLanes);
        (values, isPoint) = ([.. series.Select(_ => Array.Empty<double>())], new bool[Capacity]);
        groups =
        [
            .. series.Index().GroupBy(one => one.Item.Delay).Select(group => (
                bench.For(setup.Family.Trace([.. group.Select(one => one.Item)], this.feed.Timeline, changes), lanes: 1),
                group.Select(one => one.Index).ToArray())),
        ];
    }

    /// <summary>The most points in a batch.</summary>
    public int Capacity { get; }

    public int Rows => feed.Rows;

    /// <summary>Whether a point of the batch keeps every constraint. The curves of the others mean nothing.</summary>
    public bool IsPoint(int point) => isPoint[point];

    /// <summary>One row of a series, across the batch.</summary>
    public ReadOnlySpan<double> At(int series, int row) => values[series].AsSpan(row * count, count);

    public double[] Curve(int series, int point)
    {
        var curve = new double[Rows + 1];
        for (var row = 0; row < curve.Length; row++)
        {
            curve[row] = values[series][row * count + point];
        }

        return curve;
    }

    public Tracer Run(params ReadOnlySpan<long> points)
    {
        count = points.Length;
        foreach (ref var all in values.AsSpan())
        {
            all = all.Length < (Rows + 1) * count ? new double[(Rows + 1) * count] : all;
        }

        foreach (var (simulator, series) in groups)
        {
            var isAlive = simulator.StartAt(feed, setup.Grid, points);
            for (var point = 0; point < count; point++)
            {
                isPoint[point] = isAlive && !double.IsNaN(simulator.Slot(0)[point]);
            }

            for (var row = 0; isAlive && row <= Rows; row++)
            {
                simulator.Advance(row);
                for (var i = 0; i < series.Length; i++)
                {
                    simulator.Slot(1 + i).CopyTo(values[series[i]].AsSpan(row * count));
                }
            }
        }

        return this;
    }
}
