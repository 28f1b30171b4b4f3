using SweepCluster.Engine.Language;
using SweepCluster.Engine.Sampling;

namespace SweepCluster.Engine.Tests.Drawing;

/// <summary>Calls the samplers with arrays. The padding of every column is NaN.</summary>
internal static unsafe class Columns
{
    public static double[] Same(int count, double value) => [.. Enumerable.Repeat(value, count)];

    /// <summary>Many draws with the same arguments.</summary>
    public static double[] Sample(Family family, double[] arguments, int count, ulong key = 1) =>
        Draw(family, [.. arguments.Select(value => Same(count, value))], key: key);

    /// <param name="lanes">How many go into one call.</param>
    /// <param name="particles">By default they count from 0.</param>
    /// <param name="faults">Gets what each call returns.</param>
    public static double[] Draw(
        Family family,
        double[][] arguments,
        int lanes = Sampler.MostLanes,
        int[]? particles = null,
        ulong key = 1,
        List<int>? faults = null)
    {
        const int Room = Sampler.MostLanes;
        var sampler = new Sampler();
        var drawn = new double[arguments[0].Length];
        var memory = stackalloc double[4 * Room];
        var columns = stackalloc double*[] { memory, memory + Room, memory + 2 * Room };
        var result = memory + 3 * Room;
        for (var first = 0; first < drawn.Length; first += lanes)
        {
            var count = Math.Min(lanes, drawn.Length - first);
            foreach (var (i, values) in arguments.Index())
            {
                new Span<double>(columns[i], Room).Fill(double.NaN);
                values.AsSpan(first, count).CopyTo(new(columns[i], count));
            }

            fixed (int* numbers = particles)
            {
                DrawAddress at = particles is null ? new(key, first, 3, 5) : new(key, numbers + first, 3, 5);
                var fault = family == Family.Binomial && arguments.Length == 3
                    ? sampler.Binomial(at, count, columns[0], columns[1], columns[2], result)
                    : sampler.Draw(family, at, count, columns, result);
                faults?.Add(fault);
            }

            new Span<double>(result, count).CopyTo(drawn.AsSpan(first));
        }

        GC.KeepAlive(sampler);
        return drawn;
    }

    public static double[] Apply(string function, double[] values)
    {
        double[] padded = [.. values, .. new double[8]];
        fixed (double* x = padded)
        {
            delegate*<double*, double*, int, void> apply = function switch
            {
                "exp" => &VectorMath.Exp,
                "expm1" => &VectorMath.ExpM1,
                "log" => &VectorMath.Log,
                _ => &VectorMath.Log1P,
            };
            apply(x, x, values.Length);
        }

        return padded[..values.Length];
    }
}
