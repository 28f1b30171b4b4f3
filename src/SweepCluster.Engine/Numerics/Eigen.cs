using System.Runtime.CompilerServices;

namespace SweepCluster.Engine.Numerics;

/// <summary>The eigenvalues and eigenvectors of a positive semi-definite matrix, by the one-sided Jacobi method (Hestenes, 1958).</summary>
internal static class Eigen
{
    private const int MostSweeps = 30;

    /// <summary>The cosine below which two vectors count as orthogonal.</summary>
    private const double Tolerance = 1e-9;

    /// <summary>Those of FFᵀ. It turns the columns of F against each other until they are orthogonal, which changes them.</summary>
    public static (double Value, double[] Vector)[] OfSquare(double[][] columns)
    {
        var hasTurned = true;
        for (var sweep = 0; sweep < MostSweeps && hasTurned; sweep++)
        {
            hasTurned = false;
            for (var i = 0; i < columns.Length; i++)
            {
                for (var j = 0; j < i; j++)
                {
                    hasTurned |= Turn(columns[i], columns[j]);
                }
            }
        }

        return Array.ConvertAll(columns, column =>
        {
            var length = Vectors.Length(column);
            return (length * length, Array.ConvertAll(column, entry => entry / length));
        });
    }

    /// <returns>False if they were orthogonal already.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Turn(double[] a, double[] b)
    {
        var aa = Vectors.Dot(a, a);
        var bb = Vectors.Dot(b, b);
        var ab = Vectors.Dot(a, b);
        if (!(Math.Abs(ab) > Tolerance * Math.Sqrt(aa * bb)))
        {
            return false;
        }

        var cotangentOfDouble = (bb - aa) / (2 * ab);
        var tangent = Math.CopySign(1, cotangentOfDouble) / (Math.Abs(cotangentOfDouble) + double.Hypot(1, cotangentOfDouble));
        var cosine = 1 / Math.Sqrt(1 + tangent * tangent);
        for (var i = 0; i < a.Length; i++)
        {
            (a[i], b[i]) = (cosine * (a[i] - tangent * b[i]), cosine * (tangent * a[i] + b[i]));
        }

        return true;
    }
}
