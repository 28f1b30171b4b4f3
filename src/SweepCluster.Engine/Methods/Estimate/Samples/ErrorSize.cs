using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Losses;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// A learnt variance function with its scale: how large the errors of a series are around any mean, and not only the estimate's. Its
/// values and means are in the mean's unit, and for a running total they are the changes.
/// </summary>
internal sealed class ErrorSize
{
    /// <summary>
    /// A deviance residual takes its variance at no more than this times the observation or the fitted mean. Otherwise errors in proportion
    /// to the mean would put a limit on how badly a curve that is far too high can fit.
    /// </summary>
    private const double FarthestMean = 3;

    /// <summary>As a share of the peak, so that an exact fit has a likelihood.</summary>
    private const double LeastDeviation = 1e-9;

    /// <summary>A mean that has died away may be below 0 by this share of the peak, from the error of its steps.</summary>
    private const double Rounding = 1e-6;

    /// <summary>The share by which a mean is moved, to find the slope of its variance.</summary>
    private const double DifferenceStep = 0.01;

    private readonly VarianceFunction function;
    private readonly Loss loss;
    private readonly ObservedValue[] observations;
    private readonly double[] noises;
    private readonly double[] values;
    private readonly double[] fitted;
    private readonly (double Least, double Most) range;
    private readonly double largest;
    private readonly double leastVariance;
    private readonly bool areAmounts;
    private readonly bool areCounts;

    // The variance of a count is at least this times its mean: 1 as for Poisson, unless the residuals have shown less.
    private readonly double leastDispersion;

    /// <param name="noises">Of each observation, at the estimate.</param>
    public ErrorSize(ErrorModel.Weighed shape, Loss loss, ObservedValue[] observations, double[] noises)
    {
        var residuals = shape.Family.Residuals;
        function = shape.Candidate.Function;
        this.loss = loss;
        this.observations = observations;
        this.noises = noises;
        Scale = shape.Candidate.Scale;
        AreChanges = residuals.AreChanges;
        Factors = residuals.Factors;
        values = InOwnTerms(Array.ConvertAll(observations, one => one.Value / loss.UnitsPerMean(one)));
        fitted = residuals.Means;
        range = (fitted.Min(), fitted.Max());
        AreWhole = residuals.CountSizes is not null;
        areAmounts = residuals.AreAmounts;
        areCounts = areAmounts && (AreWhole || loss is CountLoss);
        largest = values.Max(Math.Abs);
        leastVariance = Math.Pow(LeastDeviation * largest, 2) + 1e-200;
        if (areCounts && AreWhole)
        {
            double Dispersion(int i) => VarianceAt(observations[i], residuals.Means[i], noises[i]) * loss.UnitsPerMean(observations[i])
                / Math.Abs(residuals.Means[i]);
            leastDispersion = shape.Family.Used.Select(Dispersion).Append(1).Min();
        }
    }

    /// <summary>The factor on the function's standard deviations.</summary>
    public double Scale { get; }

    public bool AreChanges { get; }

    public bool AreWhole { get; }

    /// <summary>Null unless the series has a weekly rhythm.</summary>
    public WeekdayFactors? Factors { get; }

    private bool IsLogNormal => loss is LogNormalLoss && !AreChanges;

    /// <summary>The error of a value that is like an observation. Its skewness is V′ / √V, as in every exponential family.</summary>
    public SkewedError ErrorAt(in ObservedValue like, double mean, double noise)
    {
        if (IsLogNormal)
        {
            return new(mean, mean * DeviationOfLog(like, Math.Clamp(mean, range.Least, range.Most), noise), 0) { IsLogNormal = true };
        }

        var step = DifferenceStep * Math.Abs(mean);
        var deviation = Math.Sqrt(VarianceAt(like, mean, noise));
        var slope = step > 0 ? (VarianceAt(like, mean + step, noise) - VarianceAt(like, mean - step, noise)) / (2 * step) : 0;
        return new(mean, deviation, slope / deviation);
    }

    /// <summary>A count is never negative. Another quantity that has been positive so far is not either, unless its mean is.</summary>
    public bool IsNeverNegativeAround(double mean) => areCounts || (areAmounts && mean >= -Rounding * largest);

    /// <summary>The share of the variance at a mean that is correlated in time.</summary>
    public double CorrelatedShare(double mean)
    {
        var (correlated, independent) = function.At(mean, declared: function.Unit);
        return correlated * correlated / (correlated * correlated + independent);
    }

    /// <summary>
    /// The deviance residual of each observation: (y - μ) / √V, with V taken a third of the way from μ to y. Half the sum of their squares
    /// is minus the log of the quasi-likelihood, to third order in y - μ.
    /// </summary>
    /// <param name="curve">The model's mean of each observation.</param>
    public double[] DevianceResiduals(double[] curve)
    {
        var means = MeansOf(curve);
        var residuals = new double[means.Length];
        for (var i = 0; i < means.Length; i++)
        {
            var between = Math.Min((2 * means[i] + values[i]) / 3, FarthestMean * Math.Max(values[i], fitted[i]));
            residuals[i] = IsLogNormal
                ? Math.Log(values[i] / means[i]) / DeviationOfLog(observations[i], fitted[i], noises[i])
                : (values[i] - means[i]) / Math.Sqrt(VarianceAt(observations[i], between, noises[i]));
        }

        return residuals;
    }

    /// <summary>The normal score from which <see cref="ErrorAt"/> would give each observation.</summary>
    public double[] Scores(double[] curve)
    {
        var means = MeansOf(curve);
        var scores = new double[means.Length];
        for (var i = 0; i < means.Length; i++)
        {
            scores[i] = ErrorAt(observations[i], means[i], noises[i]).ScoreOf(values[i]);
        }

        return scores;
    }

    private double[] InOwnTerms(double[] curve) => AreChanges ? Residuals.Differences(curve) : curve;

    private double[] MeansOf(double[] curve) =>
        Factors is null ? InOwnTerms(curve) : [.. InOwnTerms(curve).Select((mean, i) => mean * Factors.At(observations[i].Row))];

    private double DeviationOfLog(in ObservedValue like, double mean, double noise) => Math.Sqrt(VarianceAt(like, mean, noise)) / mean;

    private double VarianceAt(in ObservedValue like, double mean, double noise)
    {
        var declared = function.IsDeclared ? 1 / Math.Sqrt(loss.Information(like, mean, noise).ByMean) : 0;
        var (correlated, independent) = function.At(mean, declared);
        var variance = Scale * Scale * (correlated * correlated + independent);

        // The function is level below a small share of the peak, but a count's variance goes on falling with its mean.
        var ofLeastMean = Math.Abs(mean) / (VarianceFunction.LeastShareOfPeak * function.Unit);
        if (areCounts && function.Power > 0 && ofLeastMean < 1)
        {
            variance *= ofLeastMean;
        }

        return Math.Max(variance, leastDispersion * Math.Abs(mean) / loss.UnitsPerMean(like)) + leastVariance;
    }
}
