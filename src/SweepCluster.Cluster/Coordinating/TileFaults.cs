using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>Tells a tile that keeps failing from a worker that does.</summary>
internal sealed class TileFaults
{
    private const int Attempts = 3;

    /// <summary>The limit when there are other workers, but the same one has had the tile every time.</summary>
    private const int AttemptsByOneWorker = 20;

    private readonly List<(int Phase, long Tile, KnownWorker Worker)> faults = [];

    /// <summary>Notes a failure, and returns how often the tile has failed if that is too often.</summary>
    public int? Add(int phase, long tile, KnownWorker worker, int workers)
    {
        faults.Add((phase, tile, worker));
        var same = faults.FindAll(fault => fault.Phase == phase && fault.Tile == tile);
        var enough = workers == 1 || same.Exists(fault => fault.Worker != worker) ? Attempts : AttemptsByOneWorker;
        return same.Count >= enough ? same.Count : null;
    }

    public void Forget(TileRange done) =>
        faults.RemoveAll(fault => fault.Phase == done.Phase && fault.Tile >= done.First && fault.Tile < done.End);

    public void Clear() => faults.Clear();
}
