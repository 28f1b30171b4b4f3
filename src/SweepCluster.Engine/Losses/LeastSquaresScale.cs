using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Losses;

/// <summary>The raw loss is a sum of squares, and the reported one the root of its mean over the days that it covers.</summary>
internal sealed record LeastSquaresScale(int Observations, double Days) : LossScale(Observations)
{
    private const string ChiSquaredAssumptions =
        "The model is right, its errors are independent and normal with one variance, and there are many counts. Errors that "
        + "grow with the counts or repeat weekly make the region too small.";

    private const string FAssumptions =
        "The model is right and nearly linear in its parameters, and its errors are independent and normal with one variance. "
        + "Errors that grow with the counts or repeat weekly make the region too small.";

    public override double Report(double raw) => Math.Sqrt(raw / Days);

    public override double WorseBy(double raw, double share) => raw * (1 + share) * (1 + share);

    /// <summary>The errors are normal, with their one variance integrated out.</summary>
    public override double LogLikelihood(double raw) => -0.5 * Observations * Math.Log(Math.Max(raw, double.Epsilon));

    public override double OneSigmaRise(double raw) => raw / Observations;

    public override Threshold[] Regions(double best, int axes, double level)
    {
        // The number of observations times the logarithm of a ratio of sums of squares is taken to be chi-squared.
        var byChiSquared = Math.Exp(ChiSquared.InvCDF(axes, level) / Observations);

        // This is 1 + k F / (T - k), by way of the beta distribution, whose quantiles stay between 0 and 1 however small T is.
        var byF = 1 / Math.Max(1 - Beta.InvCDF(axes / 2.0, (Observations - axes) / 2.0, level), 1e-12);
        return
        [
            new(best * byChiSquared, ConfidenceMethod.ChiSquared, axes, ChiSquaredAssumptions),
            new(best * byF, ConfidenceMethod.F, axes, FAssumptions),
        ];
    }

    public override LossScale Plus(LossScale other) =>
        new LeastSquaresScale(Observations + other.Observations, Days + ((LeastSquaresScale)other).Days);
}
