using System.Runtime.CompilerServices;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>Tries every error shape on some residuals, and weighs each by its prior and its restricted likelihood.</summary>
/// <remarks>
/// A Kalman filter whitens the slopes and the residuals in one pass. The weekday's effect is six more columns, with a ridge of 1. One
/// Cholesky factor of the columns' products then holds the determinants and, last, the generalised sum of squares.
/// </remarks>
internal sealed class ShapeFamily
{
    private const double LeastShareOfPeak = 1e-3;

    /// <summary>
    /// A correlation's prior is 1 less itself, to this power. A short series would otherwise get intervals twice too wide.
    /// </summary>
    private const double PriorPower = 1.5;

    /// <summary>How many times the prior of any other shape goes to independent errors with the variances that the loss declares.</summary>
    private const double DeclaredPrior = 10;

    /// <summary>Variances grow as these powers of the mean.</summary>
    private static readonly double[] Powers = [0, 0.5, 1, 1.5, 2];

    /// <summary>
    /// Or they are a lasting error in proportion to the mean, plus a counting error that equals it at this share of the peak.
    /// </summary>
    private static readonly double[] Crossovers = [0.3, 0.1, 0.03, 0.01];

    private static readonly double[] Correlations = [0, 0.2, 0.4, 0.55, 0.7, 0.8, 0.9];

    private readonly double[][] basis;
    private readonly double[][] contrasts;
    private readonly double[] values;

    /// <param name="used">The observations to learn from.</param>
    public ShapeFamily(Residuals residuals, int[] used)
    {
        Residuals = residuals;
        Used = used;
        values = Vectors.Pick(residuals.Values, used);
        basis = Vectors.Orthonormal(residuals.Slopes.Select(slopes => Vectors.Pick(slopes, used)));
        contrasts = residuals.Weekdays is { } weekdays
            ? [.. Enumerable.Range(1, 6).Select(day => Array.ConvertAll(used, i => Contrast(day, weekdays[i])))]
            : [];
    }

    public Residuals Residuals { get; }

    public int[] Used { get; }

    /// <summary>The observations, less the directions in which the fit could follow them.</summary>
    public int Freedom => Used.Length - basis.Length;

    /// <summary>The first has equal and independent errors.</summary>
    public IReadOnlyList<Candidate> Candidates =>
        field ??= [.. Spreads().SelectMany(spread => Correlations.SelectMany(correlation => Weigh(spread, correlation)))];

    /// <summary>A candidate as the covariance of all observations, used or not.</summary>
    public ErrorShape ShapeOf(Candidate candidate)
    {
        var lasting = Array.ConvertAll(candidate.Spread.Lasting, deviation => candidate.Size * deviation);
        var independent = Array.ConvertAll(candidate.Spread.Independent, variance => candidate.Size * candidate.Size * variance);

        // A tiny count that was not used is taken as Poisson, unless it shows otherwise.
        foreach (var i in Enumerable.Range(0, Residuals.Count).Except(Used).Where(Residuals.IsTiny))
        {
            lasting[i] = 0;
            independent[i] = Math.Max(Residuals.Values[i] * Residuals.Values[i], Math.Abs(Residuals.Means[i]) * Residuals.CountSizes![i]);
        }

        return new(lasting, independent, candidate.Correlation, candidate.IsWeekly ? Residuals.Weekdays : null, Residuals.AreChanges);
    }

    /// <summary>
    /// The residuals over a shape's deviations, without what a fit that weighed them so would have followed. A plain sum of squares
    /// heeds the peak alone, and leaves runs in the tails that are no fault of the model.
    /// </summary>
    /// <returns>Also by how much taking those smooth directions away lowers the correlation of independent errors.</returns>
    public (double[] Values, double CorrelationLost) Standardised(ErrorShape shape)
    {
        var inverse = Array.ConvertAll(Used, i => 1 / Math.Sqrt(shape.Lasting[i] * shape.Lasting[i] + shape.Independent[i] + 1e-300));
        var standard = Vectors.Times(values, inverse);
        var smoothness = 0.0;
        foreach (var column in Vectors.Orthonormal(basis.Select(column => Vectors.Times(column, inverse))))
        {
            Vectors.AddTo(standard, -Vectors.Dot(standard, column), column);
            smoothness += Vectors.Dot(column.AsSpan(1), column);
        }

        return (standard, Math.Max(0, smoothness) / Freedom);
    }

    /// <summary>Helmert's contrasts, which are orthonormal and each add up to 0 over a week.</summary>
    private static double Contrast(int day, int weekday) => (weekday < day ? 1 : weekday == day ? -day : 0) / Math.Sqrt(day * (day + 1));

    /// <summary>
    /// Replaces each entry of some columns by its error of prediction from the earlier ones, over that error's deviation.
    /// </summary>
    /// <returns>The logarithm of the product of those deviations.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Whiten(double[][] columns, Spread spread, double correlation)
    {
        var expected = new double[columns.Length];
        var doubt = 1.0;
        var logarithm = 0.0;
        for (var i = 0; i < spread.Lasting.Length; i++)
        {
            var lasting = spread.Lasting[i];
            var variance = lasting * lasting * doubt + spread.Independent[i];
            var gain = doubt * lasting / variance;
            var inverse = 1 / Math.Sqrt(variance);
            for (var column = 0; column < columns.Length; column++)
            {
                var error = columns[column][i] - lasting * expected[column];
                columns[column][i] = error * inverse;
                expected[column] = correlation * (expected[column] + gain * error);
            }

            doubt = 1 - correlation * correlation * (1 - doubt * (1 - gain * lasting));
            logarithm -= Math.Log(inverse);
        }

        return logarithm;
    }

    private IEnumerable<Spread> Spreads()
    {
        // The first of a running total's changes holds all that came before.
        var peak = Residuals.Means.Skip(Residuals.AreChanges ? 1 : 0).Select(Math.Abs).Append(1e-200).Max();
        var shares = Array.ConvertAll(Residuals.Means, mean => Math.Clamp(Math.Abs(mean) / peak, LeastShareOfPeak, 1e6));
        var none = new double[shares.Length];
        foreach (var power in Powers)
        {
            yield return new(Array.ConvertAll(shares, share => Math.Pow(share, power / 2)), none);
        }

        foreach (var crossover in Crossovers)
        {
            yield return new(shares, Array.ConvertAll(shares, share => crossover * share), Prior: 1.0 / Crossovers.Length);
        }

        if (Residuals.Declared is { } declared && Used.Max(i => declared[i]) is var largest && double.IsNormal(largest))
        {
            yield return new(Array.ConvertAll(declared, deviation => Math.Clamp(deviation / largest, 1e-6, 1e6)), none, IsDeclared: true);
        }
    }

    /// <summary>The candidate without an effect of the weekday, and for a daily series the one with it.</summary>
    private IEnumerable<Candidate> Weigh(Spread spread, double correlation)
    {
        var used = new Spread(Vectors.Pick(spread.Lasting, Used), Vectors.Pick(spread.Independent, Used));
        double[][] columns =
        [
            .. contrasts.Select(contrast => Vectors.Times(contrast, used.Lasting)),
            .. basis.Append(values).Select(column => (double[])column.Clone()),
        ];
        var logDeviations = Whiten(columns, used, correlation);
        var all = Matrix.Of(columns.Length, (a, b) => Vectors.Dot(columns[a], columns[b]) + (a == b && a < contrasts.Length ? 1 : 0));

        Candidate Make(Matrix products, bool isWeekly)
        {
            var factor = new Cholesky(products);
            double Pivot(int i) => Math.Max(factor[i, i], 1e-7 * Math.Sqrt(products[i, i]) + 1e-150);
            var isAsDeclared = spread.IsDeclared && correlation == 0 && !isWeekly;
            var logWeight = Math.Log(isAsDeclared ? DeclaredPrior : spread.Prior) + PriorPower * Math.Log(1 - correlation) - logDeviations;
            for (var i = 0; i < products.Size - 1; i++)
            {
                logWeight -= Math.Log(Pivot(i));
            }

            var rest = Pivot(products.Size - 1);
            return new(spread, correlation, isWeekly, rest / Math.Sqrt(Freedom), logWeight - Freedom * Math.Log(rest));
        }

        yield return Make(all.Part([.. Enumerable.Range(contrasts.Length, basis.Length + 1)]), isWeekly: false);
        if (contrasts.Length > 0)
        {
            yield return Make(all, isWeekly: true);
        }
    }

    /// <summary>How errors differ from one observation to another, up to a factor.</summary>
    /// <param name="Lasting">The deviations of the part that is correlated in time.</param>
    /// <param name="Independent">The variances of the part that is not.</param>
    internal sealed record Spread(double[] Lasting, double[] Independent, double Prior = 1, bool IsDeclared = false);

    /// <param name="Size">The factor on its deviations that fits the residuals.</param>
    internal sealed record Candidate(Spread Spread, double Correlation, bool IsWeekly, double Size, double LogWeight);
}
