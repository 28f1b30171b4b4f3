namespace SweepCluster.Engine.Jobs;

/// <summary>Turns on the refit bootstrap and the permutation test. Both need the RMS loss.</summary>
public sealed record BootstrapOptions
{
    public int Replicates { get; init; } = 1000;

    public int BlockDays { get; init; } = 7;

    public double Level { get; init; } = 0.95;

    public long Seed { get; init; } = 1;

    /// <summary>Draws of the permutation test. Zero leaves the test out.</summary>
    public int Permutations { get; init; } = 10_000;
}
