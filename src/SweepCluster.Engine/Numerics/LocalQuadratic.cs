namespace SweepCluster.Engine.Numerics;

/// <summary>A parabola fitted to points by weighted least squares. With too few distinct points it is a line, or a constant.</summary>
internal sealed class LocalQuadratic
{
    private readonly double[] offsets;
    private readonly double[] weights;
    private readonly double reach;
    private readonly Cholesky normal;
    private readonly double[] coefficients;

    /// <param name="reach">The distance from the centre at which a point's tricube weight falls to 0.</param>
    public LocalQuadratic(double[] xs, double[] ys, double centre, double reach)
    {
        this.reach = reach;
        offsets = Array.ConvertAll(xs, x => (x - centre) / reach);
        weights = Array.ConvertAll(offsets, offset => Cube(Math.Max(0, 1 - Cube(Math.Abs(offset)))));
        var moments = new double[5];
        var sums = new double[3];
        for (var i = 0; i < xs.Length; i++)
        {
            var term = weights[i];
            for (var power = 0; power < moments.Length; power++, term *= offsets[i])
            {
                moments[power] += term;
                if (power < sums.Length)
                {
                    sums[power] += term * ys[i];
                }
            }
        }

        // The slight ridge keeps points that nearly coincide from bending the parabola without limit.
        normal = new(Matrix.Of(3, (row, column) => moments[row + column] + (row == column && row > 0 ? 1e-9 : 0)));
        coefficients = normal.Solve(sums);
    }

    /// <summary>At the centre, as are the derivatives.</summary>
    public double Value => coefficients[0];

    public double Slope => coefficients[1] / reach;

    public double Curvature => 2 * coefficients[2] / (reach * reach);

    /// <summary>The weight that a point at the centre has in <see cref="Value"/>.</summary>
    public double Leverage => normal.Solve([1, 0, 0])[0];

    /// <summary>The variance of <see cref="Slope"/>, if each point has a variance of 1.</summary>
    public double SlopeVariance
    {
        get
        {
            var row = normal.Solve([0, 1, 0]);
            double[] shares = [.. offsets.Select((offset, i) => weights[i] * (row[0] + offset * (row[1] + offset * row[2])) / reach)];
            return Vectors.Dot(shares, shares);
        }
    }

    private static double Cube(double x) => x * x * x;
}
