namespace SweepCluster.Engine.Results;

/// <summary>The curve through the noisy losses of a profile.</summary>
/// <param name="Rise">The cut-off, above the least of the losses.</param>
internal sealed record ProfileSmooth(IReadOnlyList<double> Values, IReadOnlyList<double> Losses, double Rise);
