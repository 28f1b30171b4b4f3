using System.Runtime.CompilerServices;

namespace SweepCluster.Engine.Numerics;

/// <summary>The Cholesky factor of a matrix that may be singular. A row that depends on earlier ones gets a column of zeros.</summary>
internal sealed class Cholesky
{
    /// <summary>The share of a diagonal entry below which what is left of it is taken for rounding.</summary>
    private const double Noise = 1e-14;

    private readonly Matrix root;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cholesky(Matrix matrix)
    {
        root = new(matrix.Size);
        for (var i = 0; i < root.Size; i++)
        {
            var row = root.Row(i);
            for (var j = 0; j < i; j++)
            {
                row[j] = root[j, j] > 0 ? (matrix[i, j] - Vectors.Dot(row[..j], root.Row(j))) / root[j, j] : 0;
            }

            var rest = matrix[i, i] - Vectors.Dot(row[..i], row);
            row[i] = rest > Noise * matrix[i, i] ? Math.Sqrt(rest) : 0;
        }
    }

    /// <summary>An entry of the lower triangle.</summary>
    public double this[int row, int column] => root[row, column];

    /// <summary>The solution has 0 in the places of the dependent rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Solve(ReadOnlySpan<double> right)
    {
        var solution = new double[root.Size];
        for (var i = 0; i < solution.Length; i++)
        {
            solution[i] = root[i, i] > 0 ? (right[i] - Vectors.Dot(root.Row(i)[..i], solution)) / root[i, i] : 0;
        }

        for (var i = solution.Length - 1; i >= 0; i--)
        {
            solution[i] = root[i, i] > 0 ? solution[i] / root[i, i] : 0;
            Vectors.AddTo(solution.AsSpan(0, i), -solution[i], root.Row(i));
        }

        return solution;
    }
}
