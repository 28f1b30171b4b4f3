using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Fitting;

/// <summary>A set of points: those whose raw loss is at most <paramref name="Raw"/>. Without a method it is the near-best set.</summary>
internal sealed record Threshold(double Raw, ConfidenceMethod? Method = null, int DegreesOfFreedom = 0);

internal static class Thresholds
{
    /// <summary>The near-best set's, and then each confidence region's.</summary>
    public static Threshold[] For(FitOptions fit, Setup setup, double best)
    {
        var (counts, axes) = (setup.Feed.Observations.Count, setup.Grid.Axes.Count);
        var near = new Threshold(new LossScale(fit.Loss, setup.Feed.Observations).Times(best, 1 + fit.Tolerance));
        return axes == 0 || counts <= axes ? [near]
            : fit.Loss == LossKind.Rms ?
            [
                near,
                new(best * ChiSquaredFactor(fit.Level, axes, counts), ConfidenceMethod.ChiSquared, axes),
                new(best * FFactor(fit.Level, axes, counts), ConfidenceMethod.F, axes),
            ]
            :
            [
                near,
                new(best + ChiSquared.InvCDF(axes, fit.Level) / 2, ConfidenceMethod.LikelihoodRatio, axes),
                new(best + ChiSquared.InvCDF(1, fit.Level) / 2, ConfidenceMethod.ProfileLikelihood, 1),
            ];
    }

    /// <summary>By how much a sum of squares may exceed the least, if T log(ratio) is chi-squared.</summary>
    public static double ChiSquaredFactor(double level, int axes, int counts) => Math.Exp(ChiSquared.InvCDF(axes, level) / counts);

    /// <summary>1 + k F / (T - k), by way of the beta distribution, whose quantiles stay between 0 and 1 however small T is.</summary>
    public static double FFactor(double level, int axes, int counts) =>
        1 / Math.Max(1 - Beta.InvCDF(axes / 2.0, (counts - axes) / 2.0, level), 1e-12);

    public static string Assumptions(ConfidenceMethod method) => method switch
    {
        ConfidenceMethod.ChiSquared =>
            "The model is right, its errors are independent and normal with one variance, and there are many counts. Errors that "
            + "grow with the counts or repeat weekly make the region too small.",
        ConfidenceMethod.F =>
            "The model is right and nearly linear in its parameters, and its errors are independent and normal with one variance. "
            + "Errors that grow with the counts or repeat weekly make the region too small.",
        ConfidenceMethod.LikelihoodRatio =>
            "The model is right, the counts are independent and follow the chosen distribution, and the best fit lies inside the "
            + "grid. Cumulative counts, or more scatter than the distribution allows, make the region too small.",
        _ => "As for the likelihood ratio. Each range holds for its own parameter, not for all of them at once.",
    };
}
