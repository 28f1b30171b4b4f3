using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Results;

/// <param name="Samples">A column for each prior, one chain after another, <paramref name="SamplesPerChain"/> from each.</param>
/// <param name="Losses">The loss at each sample.</param>
/// <param name="Acceptance">The share of proposals accepted after the burn-in.</param>
public sealed record PosteriorResult(
    int Chains,
    int SamplesPerChain,
    IReadOnlyList<Column> Samples,
    IReadOnlyList<double> Losses,
    IReadOnlyList<Marginal> Marginals,
    double Acceptance)
{
    /// <summary>The credible intervals of the parameters that are derived from sampled ones.</summary>
    public IReadOnlyList<Interval> Derived { get; init; } = [];

    public IReadOnlyList<AxisValue> DerivedMedians { get; init; } = [];
}

/// <param name="Interval">The central credible interval.</param>
/// <param name="RHat">Rank-normalised split R-hat: near 1 when the chains agree. Infinite when they never moved.</param>
public sealed record Marginal(Prior Prior, double Mean, double Median, Interval Interval, double RHat, double EffectiveSamples);
