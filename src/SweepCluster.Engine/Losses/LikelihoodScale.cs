using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Losses;

/// <summary>The raw loss is a negative log-likelihood without its constant, and the reported one has that too.</summary>
internal sealed record LikelihoodScale(int Observations, double Constant) : LossScale(Observations)
{
    private const string JointAssumptions =
        "The model is right, the counts are independent and follow the chosen distribution, and the best fit lies inside the "
        + "grid. Cumulative counts, or more scatter than the distribution allows, make the region too small.";

    private const string ProfileAssumptions =
        "As for the likelihood ratio. Each range holds for its own parameter, not for all of them at once.";

    public override double Report(double raw) => raw + Constant;

    public override double WorseBy(double raw, double share)
    {
        // A density can be above 1, so a loss can be negative.
        var factor = Report(raw) < 0 ? 1 - share : 1 + share;
        return raw * factor + Constant * (factor - 1);
    }

    public override double LogLikelihood(double raw) => -raw;

    public override double OneSigmaRise(double raw) => 0.5;

    public override Threshold[] Regions(double best, int axes, double level) =>
    [
        new(best + ChiSquared.InvCDF(axes, level) / 2, ConfidenceMethod.LikelihoodRatio, axes, JointAssumptions),
        new(best + ChiSquared.InvCDF(1, level) / 2, ConfidenceMethod.ProfileLikelihood, 1, ProfileAssumptions),
    ];

    public override LossScale Plus(LossScale other) =>
        new LikelihoodScale(Observations + other.Observations, Constant + ((LikelihoodScale)other).Constant);
}
