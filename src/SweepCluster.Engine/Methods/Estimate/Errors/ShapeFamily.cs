using System.Runtime.CompilerServices;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>Tries every error shape on some residuals, and weighs each by its prior and its restricted likelihood (REML).</summary>
/// <remarks>
/// With C a shape's covariance, X an orthonormal basis of the slopes, Q the generalised least sum of squares of the residuals on X, and ν
/// the degrees of freedom, that likelihood is <c>|C|^(-1/2) |XᵀC⁻¹X|^(-1/2) Q^(-ν/2)</c> once the scale of C is integrated out.
/// A Kalman filter whitens X and the residuals in one pass, and the weekday's effect is six more columns with a ridge of 1. The diagonal
/// of one Cholesky factor of the columns' products then holds the determinants and, last, the root of Q.
/// </remarks>
internal sealed class ShapeFamily
{
    /// <summary>A correlation's prior is (1 - ρ) to this power. A flat one would give a short series intervals twice too wide.</summary>
    private const double PriorPower = 1.5;

    /// <summary>The prior of independent errors with the variances that the loss declares, where most shapes have 1.</summary>
    private const double DeclaredPrior = 10;

    /// <summary>Variances grow as these powers of the mean.</summary>
    private static readonly double[] Powers = [0, 0.5, 1, 1.5, 2];

    /// <summary>
    /// Or they are a correlated error in proportion to the mean, plus a counting error that equals it at this share of the peak.
    /// </summary>
    private static readonly double[] Crossovers = [0.3, 0.1, 0.03, 0.01];

    private static readonly double[] Correlations = [0, 0.2, 0.4, 0.55, 0.7, 0.8, 0.9];

    private readonly double[][] basis;
    private readonly double[][] contrasts;
    private readonly double[] values;
    private readonly double logVolume;

    /// <param name="used">The observations to learn from.</param>
    public ShapeFamily(Residuals residuals, int[] used)
    {
        Residuals = residuals;
        Used = used;
        values = Vectors.Pick(residuals.Values, used);
        basis = Vectors.Orthonormal(residuals.Slopes.Select(slopes => Vectors.Pick(slopes, used)));
        logVolume = residuals.AreChanges ? LogVolumeOfRunningSums(basis) : 0;
        contrasts = residuals.Weekdays is { } weekdays
            ? [.. Enumerable.Range(1, 6).Select(day => Array.ConvertAll(used, i => Contrast(day, weekdays[i])))]
            : [];
    }

    public Residuals Residuals { get; }

    public int[] Used { get; }

    /// <summary>The degrees of freedom: the observations, less the rank of the slopes.</summary>
    public int Freedom => Used.Length - basis.Length;

    /// <summary>The first has equal and independent errors.</summary>
    public IReadOnlyList<Candidate> Candidates => field ??= [.. VarianceFunctions().SelectMany(Weigh)];

    /// <summary>
    /// A candidate's weight in a forecast, which takes its variances to means that have not been seen. Only an amount has errors that grow
    /// with it, those of counts are mostly negative binomial, and a likelihood that has their size wrong says nothing of their form.
    /// A weekly rhythm is left to <see cref="WeekdayFactors"/>.
    /// </summary>
    public double LogWeightInForecast(Candidate candidate, bool isLikelihood)
    {
        if (candidate.IsWeekly || (candidate.Function.Power > 0 && !Residuals.AreAmounts))
        {
            return double.NegativeInfinity;
        }

        if (candidate is { Function.IsDeclared: true, Correlation: 0 } && isLikelihood)
        {
            var dispersion = Math.Pow(candidate.Scale / candidate.Function.Unit, 2);
            var likelihoodRatio = Math.Exp(-0.5 * Freedom * (dispersion - 1 - Math.Log(dispersion)));
            return candidate.LogWeight + Math.Log((1 + (DeclaredPrior - 1) * likelihoodRatio) / DeclaredPrior);
        }

        var isNegativeBinomial = Residuals.CountSizes is not null && candidate.Function.Crossover > 0;
        return candidate.LogWeight + (isNegativeBinomial ? Math.Log(Crossovers.Length) : 0);
    }

    /// <summary>A candidate as the covariance of all observations, used or not.</summary>
    public ErrorShape ShapeOf(Candidate candidate)
    {
        var correlated = Array.ConvertAll(candidate.Sizes.Correlated, deviation => candidate.Scale * deviation);
        var independent = Array.ConvertAll(candidate.Sizes.Independent, variance => candidate.Scale * candidate.Scale * variance);

        // A tiny count that was not used is taken as Poisson, unless it shows otherwise.
        foreach (var i in Enumerable.Range(0, Residuals.Count).Except(Used).Where(Residuals.IsTiny))
        {
            correlated[i] = 0;
            independent[i] = Math.Max(Residuals.Values[i] * Residuals.Values[i], Math.Abs(Residuals.Means[i]) * Residuals.CountSizes![i]);
        }

        var weekdays = candidate.IsWeekly ? Residuals.Weekdays : null;
        return new(correlated, independent, candidate.Correlation, weekdays, Residuals.AreChanges);
    }

    /// <summary>
    /// The standardised residuals of a weighted least-squares fit with a shape's variances. An unweighted fit heeds the peak alone, and
    /// leaves runs in the tails that are no fault of the model.
    /// </summary>
    /// <returns>Also the bias: how far below 0 such a fit puts the lag-1 autocorrelation of independent errors.</returns>
    public (double[] Values, double CorrelationBias) Standardised(ErrorShape shape)
    {
        double Variance(int i) => shape.Correlated[i] * shape.Correlated[i] + shape.Independent[i] + 1e-300;
        var inverse = Array.ConvertAll(Used, i => 1 / Math.Sqrt(Variance(i)));
        var standard = Vectors.Times(values, inverse);
        var lagProducts = 0.0;
        foreach (var column in Vectors.Orthonormal(basis.Select(column => Vectors.Times(column, inverse))))
        {
            Vectors.AddTo(standard, -Vectors.Dot(standard, column), column);
            lagProducts += Vectors.Dot(column.AsSpan(1), column);
        }

        return (standard, Math.Max(0, lagProducts) / Freedom);
    }

    /// <summary>
    /// Half the logarithm of |(LX)ᵀLX|, where L takes running sums. A basis X that is orthonormal for the changes of a total is not so for
    /// the total, and with this term the weights of the two compare.
    /// </summary>
    private static double LogVolumeOfRunningSums(double[][] basis)
    {
        var sums = Array.ConvertAll(basis, ErrorShape.RunningSums);
        var factor = new Cholesky(Matrix.Of(sums.Length, (a, b) => Vectors.Dot(sums[a], sums[b])));
        return Enumerable.Range(0, sums.Length).Sum(i => Math.Log(factor[i, i]));
    }

    /// <summary>Helmert's contrasts, which are orthonormal and each add up to 0 over a week.</summary>
    private static double Contrast(int day, int weekday) => (weekday < day ? 1 : weekday == day ? -day : 0) / Math.Sqrt(day * (day + 1));

    /// <summary>Replaces each column by its standardised innovations under a Kalman filter, whose state is the AR(1) process.</summary>
    /// <returns>Half the logarithm of the determinant of the covariance.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Whiten(double[][] columns, Sizes sizes, double correlation)
    {
        var states = new double[columns.Length];
        var stateVariance = 1.0;
        var halfLogDeterminant = 0.0;
        for (var i = 0; i < sizes.Correlated.Length; i++)
        {
            var loading = sizes.Correlated[i];
            var innovationVariance = loading * loading * stateVariance + sizes.Independent[i];
            var gain = stateVariance * loading / innovationVariance;
            var inverseDeviation = 1 / Math.Sqrt(innovationVariance);
            for (var column = 0; column < columns.Length; column++)
            {
                var innovation = columns[column][i] - loading * states[column];
                columns[column][i] = innovation * inverseDeviation;
                states[column] = correlation * (states[column] + gain * innovation);
            }

            var updatedVariance = stateVariance * (1 - gain * loading);
            stateVariance = 1 - correlation * correlation * (1 - updatedVariance);
            halfLogDeterminant -= Math.Log(inverseDeviation);
        }

        return halfLogDeterminant;
    }

    private IEnumerable<VarianceFunction> VarianceFunctions()
    {
        // The first of a running total's changes holds all that came before.
        var peak = Residuals.Means.Skip(Residuals.AreChanges ? 1 : 0).Select(Math.Abs).Append(1e-200).Max();
        foreach (var power in Powers)
        {
            yield return new(peak, power);
        }

        foreach (var crossover in Crossovers)
        {
            yield return new(peak, Power: 2, crossover);
        }

        if (Residuals.Declared is { } declared && Used.Max(i => declared[i]) is var largest && double.IsNormal(largest))
        {
            yield return new(largest, IsDeclared: true);
        }
    }

    private IEnumerable<Candidate> Weigh(VarianceFunction function)
    {
        var (correlated, independent) = function.Over(Residuals);
        var sizes = new Sizes(correlated, independent);
        return Correlations.SelectMany(correlation => Weigh(function, sizes, correlation));
    }

    /// <summary>The candidate without an effect of the weekday, and for a daily series the one with it.</summary>
    private IEnumerable<Candidate> Weigh(VarianceFunction function, Sizes sizes, double correlation)
    {
        var used = new Sizes(Vectors.Pick(sizes.Correlated, Used), Vectors.Pick(sizes.Independent, Used));
        double[][] columns =
        [
            .. contrasts.Select(contrast => Vectors.Times(contrast, used.Correlated)),
            .. basis.Append(values).Select(column => (double[])column.Clone()),
        ];
        var halfLogDeterminant = Whiten(columns, used, correlation);
        double Ridge(int a, int b) => a == b && a < contrasts.Length ? 1 : 0;
        var all = Matrix.Of(columns.Length, (a, b) => Vectors.Dot(columns[a], columns[b]) + Ridge(a, b));

        Candidate Make(Matrix products, bool isWeekly)
        {
            // The floor keeps the weight finite where the fit is exact.
            var factor = new Cholesky(products);
            double Pivot(int i) => Math.Max(factor[i, i], 1e-7 * Math.Sqrt(products[i, i]) + 1e-150);

            var isAsDeclared = function.IsDeclared && correlation == 0 && !isWeekly;
            var ofFunction = function.Crossover > 0 ? 1.0 / Crossovers.Length : 1;
            var logPrior = Math.Log(isAsDeclared ? DeclaredPrior : ofFunction) + PriorPower * Math.Log(1 - correlation);
            var logWeight = logPrior + logVolume - halfLogDeterminant;
            for (var i = 0; i < products.Size - 1; i++)
            {
                logWeight -= Math.Log(Pivot(i));
            }

            var rootOfQ = Pivot(products.Size - 1);
            return new(function, sizes, correlation, isWeekly, rootOfQ / Math.Sqrt(Freedom), logWeight - Freedom * Math.Log(rootOfQ));
        }

        yield return Make(all.Part([.. Enumerable.Range(contrasts.Length, basis.Length + 1)]), isWeekly: false);
        if (contrasts.Length > 0)
        {
            yield return Make(all, isWeekly: true);
        }
    }

    /// <summary>The two parts of an <see cref="ErrorShape"/>'s variances, up to a scale.</summary>
    internal sealed record Sizes(double[] Correlated, double[] Independent);

    /// <param name="Scale">The REML estimate of the factor on its standard deviations.</param>
    internal sealed record Candidate(
        VarianceFunction Function, Sizes Sizes, double Correlation, bool IsWeekly, double Scale, double LogWeight);
}
