using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Sampling;

/// <summary>A <see cref="Sampler"/> for arrays of any length, where speed matters less than plain code. Not thread-safe.</summary>
internal sealed unsafe class ArraySampler(long seed)
{
    private readonly Sampler sampler = new();

    /// <summary>One draw for each set of arguments, or NaN where they are out of range.</summary>
    /// <param name="arguments">An array for each argument of the family's standard form.</param>
    public double[] Draw(Family family, int place, int step, params double[][] arguments)
    {
        var values = new double[arguments[0].Length];
        var result = stackalloc double[(arguments.Length + 1) * Sampler.MostLanes];
        var columns = stackalloc double*[arguments.Length];
        for (var first = 0; first < values.Length; first += Sampler.MostLanes)
        {
            var count = Math.Min(Sampler.MostLanes, values.Length - first);
            for (var i = 0; i < arguments.Length; i++)
            {
                columns[i] = result + ((i + 1) * Sampler.MostLanes);
                arguments[i].AsSpan(first, count).CopyTo(new(columns[i], count));
            }

            sampler.Draw(family, new(RandomStream.Mix((ulong)seed), first, step, place), count, columns, result);
            new Span<double>(result, count).CopyTo(values.AsSpan(first));
        }

        GC.KeepAlive(sampler);
        return values;
    }
}
