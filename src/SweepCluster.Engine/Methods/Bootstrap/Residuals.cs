using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Bootstrap;

/// <summary>
/// The residuals of a batch of points: each count less the model's sum over its span, over the root of the span. Their squares
/// add up to the raw RMS loss.
/// </summary>
internal sealed class Residuals(RegionPlan region, SimulatorPool pool)
{
    private readonly Tracer tracer = new(pool, region.Kernels, region.Inputs, [region.Kernels.Comparisons[0].Series.Output]);
    private readonly IReadOnlyList<ObservedValue> observations = region.Inputs.Channels[0].Values;
    private readonly List<double[]> batch = [];
    private double[] values = [];

    /// <summary>The most points to run as one batch.</summary>
    public int Capacity => Math.Min(tracer.Capacity, RunsInPart);

    public int RunsInPart => tracer.RunsInPart;

    /// <summary>How many points <see cref="Of(int)"/> gives, with the zeros that pad the batch to whole vectors.</summary>
    public int Width { get; private set; }

    /// <summary>One observation's residual at each point of the batch.</summary>
    public Span<double> Of(int observation) => values.AsSpan(observation * Width, Width);

    public double[] OfPoint(long point)
    {
        Run([point]);
        return [.. Enumerable.Range(0, observations.Count).Select(observation => Of(observation)[0])];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ReadOnlySpan<long> points)
    {
        Trace(points);
        Width = Wide.RoundUp(points.Length);
        values = values.Length < observations.Count * Width ? new double[observations.Count * Width] : values;
        for (var i = 0; i < observations.Count; i++)
        {
            var observed = observations[i];
            var span = observed.Span;
            var row = Of(i);
            row[points.Length..].Clear();
            row = row[..points.Length];
            row.Fill(observed.Value);
            for (var day = observed.FirstRow; day <= observed.Row; day++)
            {
                var predicted = tracer.At(0, day);
                for (var point = 0; point < row.Length; point++)
                {
                    row[point] -= predicted[point];
                }
            }

            for (var point = 0; span > 1 && point < row.Length; point++)
            {
                row[point] /= Math.Sqrt(span);
            }
        }
    }

    private void Trace(ReadOnlySpan<long> points)
    {
        var grid = region.Grid;
        while (batch.Count < points.Length)
        {
            batch.Add(new double[grid.Axes.Count]);
        }

        for (var i = 0; i < points.Length; i++)
        {
            for (var axis = 0; axis < grid.Axes.Count; axis++)
            {
                batch[i][axis] = grid.ValueOf(points[i], axis);
            }
        }

        tracer.Run(CollectionsMarshal.AsSpan(batch)[..points.Length]);
    }
}
