using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SweepCluster.Engine.Numerics;

/// <summary>Sums over vectors, in an order that is the same on every machine.</summary>
internal static class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sums = Vector256<double>.Zero;
        var i = 0;
        for (; i + 4 <= a.Length; i += 4)
        {
            sums += Vector256.Create(a[i..]) * Vector256.Create(b[i..]);
        }

        var sum = sums[0] + sums[1] + (sums[2] + sums[3]);
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    public static double Length(ReadOnlySpan<double> a) => Math.Sqrt(Dot(a, a));

    /// <summary>Adds a multiple of one vector to another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddTo(Span<double> sum, double factor, ReadOnlySpan<double> a)
    {
        var i = 0;
        for (; i + 4 <= sum.Length; i += 4)
        {
            (Vector256.Create<double>(sum[i..]) + factor * Vector256.Create(a[i..])).CopyTo(sum[i..]);
        }

        for (; i < sum.Length; i++)
        {
            sum[i] += factor * a[i];
        }
    }

    /// <summary>The product, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Times(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var product = new double[a.Length];
        for (var i = 0; i < product.Length; i++)
        {
            product[i] = a[i] * b[i];
        }

        return product;
    }

    public static double[] Minus(double[] a, ReadOnlySpan<double> b)
    {
        double[] difference = [.. a];
        AddTo(difference, -1, b);
        return difference;
    }

    /// <summary>A basis of the space that some columns span. It changes them.</summary>
    public static double[][] Orthonormal(IEnumerable<double[]> columns)
    {
        var found = new List<double[]>();
        foreach (var column in columns)
        {
            var length = Length(column);

            // The second pass takes out what rounding left of the first.
            foreach (var earlier in found.Concat(found))
            {
                AddTo(column, -Dot(column, earlier), earlier);
            }

            if (Length(column) is var rest && rest > 1e-7 * length)
            {
                found.Add(Array.ConvertAll(column, value => value / rest));
            }
        }

        return [.. found];
    }

    /// <summary>The entries at some places.</summary>
    public static double[] Pick(double[] a, ReadOnlySpan<int> places)
    {
        var picked = new double[places.Length];
        for (var i = 0; i < picked.Length; i++)
        {
            picked[i] = a[places[i]];
        }

        return picked;
    }
}
