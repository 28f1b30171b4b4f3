namespace SweepCluster.Engine.Jobs;

public sealed record OptimiserOptions
{
    /// <summary>How many random starts each fit gets. Null means a number that suits its parameters.</summary>
    public int? Starts { get; init; }

    public long Seed { get; init; } = 1;

    /// <summary>Without them, a fit gives its estimate alone, which with many parameters takes a fraction of the time.</summary>
    public bool Intervals { get; init; } = true;

    internal void Check() => Require.Between(Starts ?? 1, 1, Limits.Starts, new(JobPart.Optimiser, Key: "starts"));
}
