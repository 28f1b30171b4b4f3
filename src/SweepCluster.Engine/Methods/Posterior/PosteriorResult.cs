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

    /// <summary>The parameters whose one value this region shares with others. Their samples are the same in all of them.</summary>
    public IReadOnlyList<string> Shared { get; init; } = [];

    /// <summary>How the No-U-Turn sampler fared. Null where the random walk was used.</summary>
    public SamplerSummary? Sampler { get; init; }

    /// <summary>Of the sampled parameters, and then of the derived ones.</summary>
    internal IEnumerable<AxisValue> Medians =>
        Marginals.Select(marginal => new AxisValue(marginal.Prior.Parameter, marginal.Median)).Concat(DerivedMedians);
}

/// <summary>Regions that share parameters have the same chains, and so the same summary.</summary>
/// <param name="Divergences">Iterations after the warm-up whose path left the posterior's shape, which may bias the samples.</param>
/// <param name="DeepestTrees">Iterations after the warm-up that were cut short at the longest path allowed.</param>
/// <param name="WarmUp">Iterations that each chain adapted for, and discarded.</param>
/// <param name="Gradients">Of the log posterior, in all chains.</param>
public sealed record SamplerSummary(int Divergences, int DeepestTrees, int WarmUp, long Gradients)
{
    /// <summary>Iterations from one kept sample to the next.</summary>
    public int Thin { get; init; } = 1;

    public double StepSize { get; init; } = double.NaN;

    /// <summary>The parameters that have no gradient, and so moved by Metropolis steps.</summary>
    public IReadOnlyList<string> Stepped { get; init; } = [];
}

/// <param name="Interval">The central credible interval.</param>
/// <param name="RHat">Rank-normalised split R-hat: near 1 when the chains agree. Infinite when they never moved.</param>
public sealed record Marginal(Prior Prior, double Mean, double Median, Interval Interval, double RHat, double EffectiveSamples)
{
    public double StandardDeviation { get; init; } = double.NaN;

    /// <summary>The effective samples behind the quantiles at 5 and 95 %. Null where the random walk was used.</summary>
    public double? TailEffectiveSamples { get; init; }

    /// <summary>The text of its named prior, if it has one. <see cref="Prior"/> then has only its limits.</summary>
    public string? Distribution { get; init; }

    /// <summary>The chance that the priors alone give values up to one. Null where that is not known.</summary>
    internal Func<double, double>? UnderPrior { get; init; }
}
