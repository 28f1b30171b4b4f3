using Google.Protobuf;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods;

/// <summary>How far a paused tile has come.</summary>
/// <param name="Steps">In the phase's own unit. It grows as the tile goes on.</param>
/// <param name="State">All that the phase needs to go on from there.</param>
internal readonly record struct TileProgress(long Steps, ByteString State)
{
    public static TileProgress None => new(0, ByteString.Empty);
}

/// <summary>Some neighbouring tiles of one region, to be computed side by side. Work that may take long pauses them when told to.</summary>
/// <param name="progress">For each tile, where it last paused.</param>
internal sealed class TileBatch(Piece tiles, IReadOnlyList<TileProgress> progress, Func<bool> shouldPause)
{
    /// <summary>Tiles that start afresh and never pause.</summary>
    public TileBatch(Piece tiles)
        : this(tiles, [.. Enumerable.Repeat(TileProgress.None, tiles.Count)], () => false)
    {
    }

    /// <summary>Counted from the region's first of the phase.</summary>
    public Piece Tiles => tiles;

    /// <summary>For each tile, in order.</summary>
    public IReadOnlyList<TileProgress> Progress { get; private set; } = progress;

    public bool IsPaused { get; private set; }

    /// <summary>Ask only after getting further than <see cref="Progress"/>, or the tiles might never end.</summary>
    public bool ShouldPause() => shouldPause();

    /// <param name="reached">For each tile, in order.</param>
    public void Pause(IEnumerable<TileProgress> reached)
    {
        Progress = [.. reached];
        IsPaused = true;
    }
}
