using System.Runtime.CompilerServices;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Simulators;

namespace SweepCluster.Engine.Resampling;

/// <summary>
/// The residuals of a batch of points: each count less the model's sum over its span, over the root of the span. Their squares
/// add up to the raw RMS loss.
/// </summary>
internal sealed class Residuals(Plan plan, Setup setup, Workbench bench)
{
    private readonly Tracer tracer = new(bench, setup, [plan.Fitted]);
    private readonly Observation[] observations = [.. setup.Feed.Observations];
    private double[] values = [];

    public int Capacity => tracer.Capacity;

    /// <summary>How many points <see cref="Of(int)"/> gives, with the zeros that pad the batch to whole vectors.</summary>
    public int Width { get; private set; }

    /// <summary>One observation's residual at each point of the batch.</summary>
    public Span<double> Of(int observation) => values.AsSpan(observation * Width, Width);

    public double[] OfPoint(long point)
    {
        Run([point]);
        return [.. Enumerable.Range(0, observations.Length).Select(observation => Of(observation)[0])];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ReadOnlySpan<long> points)
    {
        tracer.Run(points);
        Width = Wide.RoundUp(points.Length);
        values = values.Length < observations.Length * Width ? new double[observations.Length * Width] : values;
        for (var i = 0; i < observations.Length; i++)
        {
            var (last, count, span) = observations[i];
            var row = Of(i);
            row[points.Length..].Clear();
            row = row[..points.Length];
            row.Fill(count);
            for (var day = last - span + 1; day <= last; day++)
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
}
