using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// Learns a metric from points and their gradients. Under a normal posterior of covariance Σ, a point's deviation is -Σ times its
/// gradient. So Σ is the solution of Σ Cov(gradients) Σ = Cov(points), which is exact as soon as there are more points than coordinates,
/// however they were drawn. The covariance of the points alone would take many times as many.
/// </summary>
internal static class MetricEstimate
{
    /// <summary>The standard deviation of a coordinate that has not moved.</summary>
    private const double Unknown = 0.1;

    /// <summary>Null if the points are too few, or so far apart that the sums overflow.</summary>
    /// <param name="held">Coordinates that are the same at every point. They come out independent of the others.</param>
    public static Metric? From(MetricBlock[] blocks, IReadOnlyList<PosteriorPoint> points, int[] held)
    {
        if (points.Count <= Metric.WidestOf(blocks) + 1)
        {
            return null;
        }

        double[] Column(int place, Func<PosteriorPoint, double[]> vectorOf) =>
            held.Contains(place) ? new double[points.Count] : Centred([.. points.Select(point => vectorOf(point)[place])]);

        var places = Enumerable.Range(0, points[0].Coordinates.Length);
        double[][] positions = [.. places.Select(place => Column(place, point => point.Coordinates))];
        double[][] gradients = [.. places.Select(place => Column(place, point => point.Gradient))];

        // A block's gradients include what it gains by taking later blocks along, so those come first.
        var byBlock = new double[blocks.Length][];
        for (var block = blocks.Length - 1; block >= 0; block--)
        {
            byBlock[block] = CellsOf(blocks[block], positions, gradients);
        }

        double[] cells = [.. byBlock.SelectMany(ofBlock => ofBlock)];
        return cells.All(double.IsFinite) ? new(blocks, cells) : null;
    }

    /// <summary>Less their mean, and scaled so that a dot product is a covariance.</summary>
    private static double[] Centred(double[] column)
    {
        var mean = column[0] + column.Average(value => value - column[0]);
        return Array.ConvertAll(column, value => (value - mean) / Math.Sqrt(column.Length));
    }

    /// <summary>A block's rows of the metric. It adds the block's share to its parents' gradients.</summary>
    private static double[] CellsOf(MetricBlock block, double[][] positions, double[][] gradients)
    {
        Interrupt.Poll();
        var parents = Array.ConvertAll(block.Parents, place => positions[place]);
        var amongParents = new Cholesky(Covariance(parents));
        Regression Regress(double[] column)
        {
            var withParents = Array.ConvertAll(parents, parent => Vectors.Dot(parent, column));
            var regression = new Regression(amongParents.Solve(withParents), [.. column]);
            foreach (var (parent, slope) in parents.Zip(regression.Slopes))
            {
                Vectors.AddTo(regression.Residuals, -slope, parent);
            }

            return regression;
        }

        var ofPositions = Array.ConvertAll(block.Own, place => Regress(positions[place]));
        var ofGradients = block.IsStepped ? [] : Array.ConvertAll(block.Own, place => Regress(gradients[place]));
        var covariance = CovarianceOf(ofPositions, Unknown * Unknown);
        if (!block.IsStepped)
        {
            covariance = GeometricMean(covariance, CovarianceOf(ofGradients, 1 / (Unknown * Unknown)));
        }

        var factor = new Cholesky(covariance, keepsRank: true);
        var cells = new List<double>();
        foreach (var (i, place) in block.Own.Index())
        {
            // The position plus Σ times the gradient is the mean given the parents, free of the draws' own scatter.
            var slopes = ofPositions[i].Slopes;
            foreach (var (j, ofGradient) in ofGradients.Index())
            {
                Vectors.AddTo(slopes, covariance[i, j], ofGradient.Slopes);
            }

            foreach (var (parent, slope) in block.Parents.Zip(slopes))
            {
                Vectors.AddTo(gradients[parent], slope, gradients[place]);
            }

            // A pivot is 0 only after an overflow.
            var pivot = factor[i, i] > 0 ? factor[i, i] : double.NaN;
            cells.AddRange([.. slopes, .. Enumerable.Range(0, i).Select(j => factor[i, j]), pivot]);
        }

        return [.. cells];
    }

    private static Matrix Covariance(double[][] columns) => Matrix.Of(columns.Length, (a, b) => Vectors.Dot(columns[a], columns[b]));

    /// <param name="ofConstant">The variance that stands in for one of 0.</param>
    private static Matrix CovarianceOf(Regression[] regressions, double ofConstant)
    {
        var covariance = Covariance(Array.ConvertAll(regressions, regression => regression.Residuals));
        for (var i = 0; i < covariance.Size; i++)
        {
            if (covariance[i, i] == 0)
            {
                covariance[i, i] = ofConstant;
            }
        }

        return covariance;
    }

    /// <summary>Σ = A (AᵀB BᵀA)^(-1/2) Aᵀ, where AAᵀ is the positions' covariance and BBᵀ the gradients'.</summary>
    private static Matrix GeometricMean(Matrix ofPositions, Matrix ofGradients)
    {
        int[] all = [.. Enumerable.Range(0, ofPositions.Size)];
        double[][] ColumnsOfFactor(Matrix matrix)
        {
            var factor = new Cholesky(matrix, keepsRank: true);
            return Array.ConvertAll(all, column => Array.ConvertAll(all, row => factor[row, column]));
        }

        var a = ColumnsOfFactor(ofPositions);
        var product = Array.ConvertAll(ColumnsOfFactor(ofGradients), b => Array.ConvertAll(a, column => Vectors.Dot(column, b)));
        var mean = new Matrix(all.Length);
        foreach (var (value, vector) in Eigen.OfSquare(product))
        {
            var direction = new double[all.Length];
            Array.ForEach(all, i => Vectors.AddTo(direction, vector[i], a[i]));
            Array.ForEach(all, i => Vectors.AddTo(mean.Row(i), direction[i] / Math.Sqrt(value), direction));
        }

        return mean;
    }

    private sealed record Regression(double[] Slopes, double[] Residuals);
}
