namespace SweepCluster.Engine.Numerics;

/// <summary>A small symmetric matrix. MathNet's matrices choose their order of summing by the machine, which would change digits.</summary>
internal sealed class Matrix(int size)
{
    public int Size => size;

    /// <summary>Row after row.</summary>
    public double[] Cells { get; } = new double[size * size];

    public ref double this[int row, int column] => ref Cells[row * size + column];

    /// <param name="cell">It is asked for the lower triangle only.</param>
    public static Matrix Of(int size, Func<int, int, double> cell)
    {
        var matrix = new Matrix(size);
        for (var row = 0; row < size; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                matrix[row, column] = matrix[column, row] = cell(row, column);
            }
        }

        return matrix;
    }

    public Span<double> Row(int row) => Cells.AsSpan(row * size, size);

    public double[] Times(ReadOnlySpan<double> vector)
    {
        var product = new double[size];
        for (var row = 0; row < size; row++)
        {
            product[row] = Vectors.Dot(Row(row), vector);
        }

        return product;
    }

    /// <summary>aᵀMb.</summary>
    public double Between(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Vectors.Dot(a, Times(b));

    public Matrix Plus(Matrix other) => Of(size, (row, column) => this[row, column] + other[row, column]);

    /// <summary>The rows and columns at some places, with a number added to the diagonal.</summary>
    public Matrix Part(int[] places, double added = 0) =>
        Of(places.Length, (row, column) => this[places[row], places[column]] + (row == column ? added : 0));
}
