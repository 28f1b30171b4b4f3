namespace SweepCluster.Engine.Jobs;

/// <summary>Turns on posterior sampling. Every swept axis needs a prior; other parameters may have one too.</summary>
public sealed record PosteriorOptions
{
    /// <summary>
    /// The defaults of a job with named priors or shared parameters. It is sampled by the No-U-Turn sampler, whose steps each go much
    /// further than those of the random walk, for which the properties' own defaults are meant.
    /// </summary>
    public static PosteriorOptions ForNuts { get; } = new() { Priors = [], Samples = 4_000, BurnIn = 120, Thin = 1 };

    public required IReadOnlyList<Prior> Priors { get; init; }

    /// <summary>Samples kept, over all chains.</summary>
    public int Samples { get; init; } = 20_000;

    public int Chains { get; init; } = 16;

    /// <summary>Steps that each chain adapts for, and discards, before its first sample.</summary>
    public int BurnIn { get; init; } = 5_000;

    /// <summary>Steps from one kept sample to the next.</summary>
    public int Thin { get; init; } = 5;

    /// <summary>Whether the No-U-Turn sampler tunes itself again and lengthens its chains where they diverge or have not mixed.</summary>
    public bool UntilMixed { get; init; } = true;

    public double Level { get; init; } = 0.95;

    public long Seed { get; init; } = 1;
}
