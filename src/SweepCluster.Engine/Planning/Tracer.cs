using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Planning;

/// <summary>Gives whole curves for any points, a batch at a time. A point's digits never depend on its batch.</summary>
internal sealed class Tracer
{
    private const int MostValues = 1 << 18;

    private readonly KernelCache kernels;
    private readonly RegionInputs inputs;
    private readonly Simulator simulator;

    // By series, and then row * count + point.
    private readonly double[][] values;
    private readonly bool[] isPoint;
    private readonly Stop?[] stops;
    private int count;

    /// <param name="kernels">They say which parameters a point gives.</param>
    /// <param name="inputs">A region's own, or the same with more rows, other steps or a projection's time.</param>
    public Tracer(
        SimulatorPool pool, KernelCache kernels, RegionInputs inputs, IReadOnlyList<Series> series, ParameterChanges? changes = null)
    {
        this.kernels = kernels;
        this.inputs = inputs;
        simulator = pool.For(kernels.Trace(series, inputs.Timeline, changes), lanes: 1);
        Capacity = Math.Clamp(MostValues / (Rows + 1) / series.Count, Wide.Count, CompiledModel.MaxLanes);
        values = [.. series.Select(_ => Array.Empty<double>())];
        isPoint = new bool[Capacity];
        stops = new Stop?[Capacity];
    }

    /// <summary>The most points in a batch.</summary>
    public int Capacity { get; }

    /// <inheritdoc cref="Simulator.RunsInPart"/>
    public int RunsInPart => simulator.RunsInPart(inputs);

    public int Rows => inputs.Rows;

    /// <summary>Whether a point of the batch keeps every constraint. The curves of the others mean nothing.</summary>
    public bool IsPoint(int point) => isPoint[point];

    /// <summary>Where a point's adaptive steps failed, if they did. Its curves are NaN from there on.</summary>
    public Stop? StopOf(int point) => stops[point];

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

    public Tracer Run(params ReadOnlySpan<double[]> points)
    {
        count = points.Length;
        foreach (ref var all in values.AsSpan())
        {
            all = all.Length < (Rows + 1) * count ? new double[(Rows + 1) * count] : all;
        }

        var isAlive = simulator.StartAt(inputs, points);
        for (var point = 0; point < count; point++)
        {
            // A stalled warm-up leaves NaN, as a broken constraint does.
            var mayHaveStalled = inputs.Timeline is { IsAdaptive: true, WarmUpSteps: > 0 };
            isPoint[point] = isAlive
                && (!double.IsNaN(simulator.Slot(0)[point]) || (mayHaveStalled && !kernels.BrokenAt(inputs, points[point]).Any()));
            stops[point] = null;
        }

        for (var row = 0; row <= Rows; row++)
        {
            if (isAlive)
            {
                simulator.Advance(row);
            }

            Record(row);
        }

        return this;
    }

    private void Record(int row)
    {
        for (var series = 0; series < values.Length; series++)
        {
            simulator.Slot(1 + series).CopyTo(values[series].AsSpan(row * count, count));
        }

        // A lane whose adaptive steps have failed holds the values of some earlier time, and which depends on its neighbours.
        var statuses = simulator.Slot(0);
        for (var point = 0; point < count; point++)
        {
            if (isPoint[point] && statuses[point] == 0)
            {
                continue;
            }

            stops[point] ??= isPoint[point] ? new(row, IsOutOfSteps: double.IsPositiveInfinity(statuses[point])) : null;
            foreach (var series in values)
            {
                series[row * count + point] = double.NaN;
            }
        }
    }

    /// <param name="Row">The first that was not reached.</param>
    /// <param name="IsOutOfSteps">Otherwise it stalled.</param>
    public sealed record Stop(int Row, bool IsOutOfSteps);
}
