using MathNet.Numerics;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Fitting;

/// <summary>
/// Turns the raw losses that kernels add up into reported ones: the sum of squares into the RMS, and half the Poisson deviance
/// into the whole negative log-likelihood. Both keep their order.
/// </summary>
internal sealed class LossScale(LossKind kind, IReadOnlyList<Observation> observations)
{
    private readonly double days = observations.Sum(observation => observation.Span);
    private readonly double perfect = kind == LossKind.Poisson ? observations.Sum(observation => LeastSurprise(observation.Count)) : 0;

    public double Report(double raw) => kind == LossKind.Rms ? Math.Sqrt(raw / days) : raw + perfect;

    /// <summary>The raw loss whose reported one is this many times that of another.</summary>
    public double Times(double raw, double factor) =>
        kind == LossKind.Rms ? raw * factor * factor : raw * factor + perfect * (factor - 1);

    /// <summary>Up to a constant. For the RMS loss the errors are normal, with their one variance integrated out.</summary>
    public double LogLikelihood(double raw) =>
        kind == LossKind.Rms ? -0.5 * observations.Count * Math.Log(Math.Max(raw, double.Epsilon)) : -raw;

    private static double LeastSurprise(double count) =>
        count == 0 ? 0 : SpecialFunctions.GammaLn(count + 1) - count * Math.Log(count) + count;
}
