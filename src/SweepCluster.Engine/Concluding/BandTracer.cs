using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Concluding;

/// <summary>The curves of a band source's points, from which the band of any row, or of a sum over rows, follows.</summary>
internal sealed class BandTracer
{
    private readonly IBandSource source;

    // By series, row and point.
    private readonly double[][][] values;

    public BandTracer(
        SimulatorPool pool,
        IBandSource source,
        RegionInputs inputs,
        IReadOnlyList<Series> series,
        IReadOnlyDictionary<int, Formula>? changes = null)
    {
        this.source = source;
        var count = source.Points.Count;
        values = [.. series.Select(_ => Enumerable.Range(0, inputs.Rows + 1).Select(_ => new double[count]).ToArray())];
        var tracer = new Tracer(pool, source.Kernels, inputs, series, changes);
        var first = 0;
        foreach (var batch in source.Points.Chunk(tracer.Capacity))
        {
            tracer.Run(batch);
            for (var one = 0; one < series.Count; one++)
            {
                for (var row = 0; row <= inputs.Rows; row++)
                {
                    tracer.At(one, row).CopyTo(values[one][row].AsSpan(first));
                }
            }

            first += batch.Length;
        }
    }

    /// <summary>The band of a series on each row.</summary>
    public Band[] Of(int series) => Array.ConvertAll(values[series], source.Combine);

    /// <summary>The band of a series' sum over the rows of an observation.</summary>
    public Band Of(int series, in ObservedValue observed)
    {
        var sums = new double[source.Points.Count];
        for (var row = observed.FirstRow; row <= observed.Row; row++)
        {
            for (var point = 0; point < sums.Length; point++)
            {
                sums[point] += values[series][row][point];
            }
        }

        return source.Combine(sums);
    }
}
