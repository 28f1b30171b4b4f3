using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Objectives;

/// <summary>
/// Chooses one parameter's <see cref="Centring"/>, so that its coordinate is as nearly standard normal as it can be in some draws from
/// the posterior. The measurement is a linear function of some predictors, since data that fix a growth rate, say, measure transmission
/// only once recovery is given.
/// </summary>
/// <remarks>Its results are the precision, the measurement's intercept, and its slope by each predictor.</remarks>
internal sealed class CentringFit
{
    /// <summary>A measurement must raise the mean log likelihood of the draws by this much more than their noise would.</summary>
    private const double LeastGain = 0.02;

    /// <summary>Data that are so many times as precise as the prior, in nearly every draw, leave no funnel.</summary>
    private const double LeastDominance = 1.5;

    /// <summary>Each term of a measurement is expected within so many of its errors, or of the parameter's standard deviations.</summary>
    private const double Reach = 3;

    private readonly Unconstrained[] draws;
    private readonly (double Mean, double Variance) own;
    private readonly (double Mean, double StandardDeviation)[] ofPredictors;

    // By draw: 1, and then each predictor's z-score.
    private readonly double[][] rows;

    /// <param name="predictors">The unconstrained value of each in every draw.</param>
    public CentringFit(Unconstrained[] draws, double[][] predictors)
    {
        this.draws = draws;
        own = ArrayStatistics.MeanVariance(Array.ConvertAll(draws, draw => draw.Value));
        ofPredictors = Array.ConvertAll(predictors, ArrayStatistics.MeanStandardDeviation);
        double[] RowOf(int draw) => [1, .. predictors.Select((values, i) => (values[draw] - ofPredictors[i].Mean) * PerScore(i))];
        rows = [.. Enumerable.Range(0, draws.Length).Select(RowOf)];
    }

    /// <summary>The centred form, about the parameter's regression on the predictors.</summary>
    public double[] Centred() => Unscaled(WithPrecision(double.PositiveInfinity));

    /// <summary>
    /// Whether the data dominate the prior once the other parameters are given, even in the draws where the prior is at its tightest.
    /// They may say little of one level of a random walk, and yet pin a sum of levels. With no predictors, any form but the centred one
    /// bends that ridge.
    /// </summary>
    /// <param name="slopes">Of the log likelihood at each draw. Their mean square is the data's precision.</param>
    public bool IsPinned(IEnumerable<double> slopes) => Dominates(slopes.Average(slope => slope * slope));

    /// <summary>The form under which the draws are likeliest.</summary>
    public double[] Best()
    {
        var none = new Measurement(0, new double[rows[0].Length]);
        var centred = WithPrecision(double.PositiveInfinity);
        var residualVariance = draws.Select((draw, i) => Math.Pow(At(centred, i).CoordinateOf(draw), 2)).Average();
        if (!(residualVariance > 0 && double.IsFinite(own.Variance)))
        {
            return new double[rows[0].Length + 1];
        }

        // The precisions double, from 1 / (256 variance) to about 4 / residualVariance.
        var doublings = 10 + (int)Math.Min(30, Math.Log2(own.Variance / residualVariance));
        var best = Enumerable.Range(0, doublings + 1).Select(i => WithPrecision(Math.Pow(2, i - 8) / own.Variance)).MinBy(Misfit)!;
        var overfitting = 2.0 * rows[0].Length / draws.Length;
        if (!(Misfit(none) - Misfit(best) > LeastGain + overfitting))
        {
            return Unscaled(none);
        }

        return Unscaled(Dominates(best.Precision) ? centred : best);
    }

    private bool Dominates(double precision) =>
        draws.Count(draw => !(precision * draw.Spread * draw.Spread >= LeastDominance)) <= draws.Length / 100;

    /// <summary>A predictor that differs only by rounding has no z-score.</summary>
    private double PerScore(int predictor)
    {
        var (mean, sd) = ofPredictors[predictor];
        return sd > 1e-12 * Math.Abs(mean) ? 1 / sd : 0;
    }

    private Centring At(Measurement measurement, int draw) =>
        new(measurement.Precision, own.Mean + Vectors.Dot(measurement.Coefficients, rows[draw]));

    /// <summary>With the measurement that fits best, by weighted least squares with a ridge.</summary>
    private Measurement WithPrecision(double precision)
    {
        var size = rows[0].Length;
        var ridge = double.IsFinite(precision) ? 1 / (Reach * Reach * Math.Max(1 / precision, own.Variance)) : 1e-9;
        var normal = Matrix.Of(size, (row, column) => row == column ? ridge : 0);
        var moments = new double[size];
        var level = new Centring(precision, own.Mean);
        foreach (var (draw, row) in draws.Zip(rows))
        {
            var share = 1 - level.WeightOfPrior(draw);
            var variance = level.VarianceAt(draw);
            Vectors.AddTo(moments, share * (draw.Value - level.MeanAt(draw)) / variance, row);
            for (var i = 0; i < size; i++)
            {
                Vectors.AddTo(normal.Row(i), share * share * row[i] / variance, row);
            }
        }

        return new(precision, new Cholesky(normal).Solve(moments));
    }

    /// <summary>The mean negative log-likelihood of the draws, without its constant.</summary>
    private double Misfit(Measurement measurement)
    {
        var sum = 0.0;
        for (var i = 0; i < draws.Length; i++)
        {
            var centring = At(measurement, i);
            var coordinate = centring.CoordinateOf(draws[i]);
            sum += (coordinate * coordinate) + Math.Log(centring.VarianceAt(draws[i]));
        }

        return sum / (2 * draws.Length);
    }

    private double[] Unscaled(Measurement measurement)
    {
        double[] slopes = [.. measurement.Coefficients.Skip(1).Select((coefficient, i) => coefficient * PerScore(i))];
        var intercept = own.Mean + measurement.Coefficients[0] - slopes.Select((slope, i) => slope * ofPredictors[i].Mean).Sum();
        return [measurement.Precision, intercept, .. slopes];
    }

    /// <param name="Coefficients">Of the rows, for the measurement less the draws' mean.</param>
    private sealed record Measurement(double Precision, double[] Coefficients);
}
