using System.Runtime.CompilerServices;

namespace SweepCluster.Engine.Numerics;

/// <summary>The lower triangle L of a matrix A = LLᵀ that may be singular. A row that depends on earlier ones gets a column of 0.</summary>
/// <param name="keepsRank">Whether a pivot that rounding has wiped out is raised to a tiny one instead, so that no column is 0.</param>
internal sealed class Cholesky(int size, bool keepsRank)
{
    /// <summary>The share of a diagonal entry below which a pivot is taken for rounding.</summary>
    private const double Rounding = 1e-14;

    private readonly Matrix lower = new(size);

    public Cholesky(Matrix matrix, bool keepsRank = false)
        : this(matrix.Size, keepsRank) => Factorise(matrix);

    /// <summary>An entry of L.</summary>
    public double this[int row, int column] => lower[row, column];

    /// <summary>Becomes the factor of another matrix of its size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factorise(Matrix matrix)
    {
        for (var i = 0; i < size; i++)
        {
            var row = lower.Row(i);
            SolveLower(matrix.Row(i), row[..i]);
            var pivot = matrix[i, i] - Vectors.Dot(row[..i], row);
            pivot = keepsRank ? Math.Max(pivot, 100 * Rounding * matrix[i, i] + 1e-30) : pivot;
            row[i] = pivot > Rounding * matrix[i, i] ? Math.Sqrt(pivot) : 0;
        }
    }

    /// <summary>A⁻¹b, with 0 in the places of the dependent rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Solve(ReadOnlySpan<double> b)
    {
        var x = new double[size];
        SolveLower(b, x);
        for (var i = x.Length - 1; i >= 0; i--)
        {
            x[i] = lower[i, i] > 0 ? x[i] / lower[i, i] : 0;
            Vectors.AddTo(x.AsSpan(0, i), -x[i], lower.Row(i));
        }

        return x;
    }

    /// <summary>Fills x with the first entries of L⁻¹b, by forward substitution. It may be b itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SolveLower(ReadOnlySpan<double> b, Span<double> x)
    {
        for (var i = 0; i < x.Length; i++)
        {
            var row = lower.Row(i);
            x[i] = row[i] > 0 ? (b[i] - Vectors.Dot(x[..i], row)) / row[i] : 0;
        }
    }
}
