namespace SweepCluster.Engine.Sweeps;

/// <summary>How a job is run. These change the time taken and never the answer, so they are no part of a sweep's id.</summary>
public sealed record SweepOptions
{
    /// <summary>About how many points make a tile of a 100-step model. It numbers the tiles, so a sweep keeps its first value.</summary>
    public int TilePoints { get; init; } = 1 << 17;

    /// <summary>Drop points whose partial loss already exceeds everything that they could improve.</summary>
    public bool Prune { get; init; } = true;

    /// <summary>Simulate once the early days on which points do not yet differ.</summary>
    public bool Share { get; init; } = true;

    /// <summary>Whether a release up to 0.3.0 began the sweep, which keeps that release's larger tiles.</summary>
    internal bool HasBundledTiles { get; init; }

    /// <summary>Tests and benchmarks set it. It is not sent to other nodes.</summary>
    internal BoxPruning Boxes { get; init; }

    /// <summary>Walks every grid as that of a slow model, a block of lanes at a time. Tests set it.</summary>
    internal bool WalksByBlock { get; init; }
}

/// <summary>When pruning also rules out whole boxes of points.</summary>
internal enum BoxPruning
{
    WhereItPays,
    Never,
    Always,
}
