using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Running;

/// <summary>The furthest progress of each tile that has paused and is not finished. There are at most a batch's for each thread.</summary>
internal sealed class PausedTiles
{
    private readonly List<ProgressMessage> tiles = [];

    public IEnumerable<ProgressMessage> All => tiles.OrderBy(one => (one.Phase, one.Tile));

    public IEnumerable<ProgressMessage> Within(TileRange range) => tiles.Where(one => IsIn(one, range));

    public void Add(IEnumerable<ProgressMessage> reached)
    {
        foreach (var progress in reached)
        {
            bool IsOfSameTile(ProgressMessage other) => other.Phase == progress.Phase && other.Tile == progress.Tile;
            tiles.RemoveAll(other => IsOfSameTile(other) && other.Steps < progress.Steps);
            if (!tiles.Exists(IsOfSameTile))
            {
                tiles.Add(progress);
            }
        }
    }

    /// <summary>Forgets finished tiles, and those of earlier phases, whose progress can have come after another worker's result.</summary>
    public void Finish(TileRange range) => tiles.RemoveAll(one => one.Phase < range.Phase || IsIn(one, range));

    private static bool IsIn(ProgressMessage one, TileRange range) =>
        one.Phase == range.Phase && one.Tile >= range.First && one.Tile < range.End;
}
