namespace SweepCluster.Engine.Jobs;

/// <summary>Turns on posterior sampling. Every swept axis needs a prior; other parameters may have one too.</summary>
public sealed record PosteriorOptions
{
    public required IReadOnlyList<Prior> Priors { get; init; }

    /// <summary>Samples kept, over all chains.</summary>
    public int Samples { get; init; } = 20_000;

    public int Chains { get; init; } = 16;

    /// <summary>Steps that each chain adapts for, and discards, before its first sample.</summary>
    public int BurnIn { get; init; } = 5_000;

    /// <summary>Steps from one kept sample to the next.</summary>
    public int Thin { get; init; } = 5;

    public double Level { get; init; } = 0.95;

    public long Seed { get; init; } = 1;
}
