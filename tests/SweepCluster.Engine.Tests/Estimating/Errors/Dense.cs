using MathNet.Numerics.LinearAlgebra;
using SweepCluster.Engine.Methods.Estimate;

namespace SweepCluster.Engine.Tests.Estimating.Errors;

/// <summary>The textbook's matrices, written out in full.</summary>
internal static class Dense
{
    public static Vector<double> Column(IEnumerable<double> values) => CreateVector.DenseOfEnumerable(values);

    public static Matrix<double> Covariance(this ErrorShape shape)
    {
        var count = shape.Correlated.Length;
        var deviations = CreateMatrix.DenseOfDiagonalArray(shape.Correlated);
        var correlations = CreateMatrix.Dense(count, count, (i, j) => Math.Pow(shape.Correlation, Math.Abs(i - j)));
        if (shape.Weekdays is { } weekdays)
        {
            // Seven independent effects, less their mean.
            var effects = CreateMatrix.Dense(count, 7, (i, day) => (weekdays[i] == day ? 1 : 0) - 1.0 / 7);
            correlations += effects * effects.Transpose();
        }

        var covariance = deviations * correlations * deviations + CreateMatrix.DenseOfDiagonalArray(shape.Independent);
        var sums = CreateMatrix.Dense(count, count, (i, j) => j <= i ? 1.0 : 0);
        return shape.IsCumulative ? sums * covariance * sums.Transpose() : covariance;
    }

    /// <summary>The mean of the shapes' covariances.</summary>
    public static Matrix<double> Covariance(this ErrorModel model) =>
        model.Shapes.Zip(model.Weights, (shape, weight) => weight * shape.Covariance()).Aggregate((sum, next) => sum + next);

    /// <summary>Asserts that two lists agree to nine digits of their largest entry.</summary>
    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual)
    {
        var wanted = Column(expected);
        Assert.InRange((wanted - Column(actual)).InfinityNorm(), 0, 1e-9 * wanted.InfinityNorm());
    }
}
