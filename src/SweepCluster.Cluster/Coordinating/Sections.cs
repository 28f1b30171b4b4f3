using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>Tiles of a phase that may share a range. In a search they are one region's.</summary>
internal sealed record Section(long First, long End);

/// <summary>
/// Chooses where each lease begins, so that threads keep to sections of their own for as long as there are enough. A thread that has a
/// region to itself knows all its bounds, and bounds no box that another has.
/// </summary>
internal sealed class Sections(TileSet free)
{
    // No thread has been sent to a section from this tile on.
    private long firstUnclaimed;

    /// <summary>Lets the next thread that needs a section begin at a tile, such as one whose lease was lost.</summary>
    public void ReopenFrom(long tile) => firstUnclaimed = Math.Min(firstUnclaimed, tile);

    /// <summary>The section of a worker's next lease, and the first run of free tiles in it. Some tile must be free.</summary>
    /// <remarks>A thread has one lease running and one queued, so a worker is due two leases of each section that it is sent to.</remarks>
    public (Section Section, TileSet.Run Tiles) Next(KnownWorker worker, ISweep sweep, int phase)
    {
        // The first lease of an idle thread must not be the second of another's section.
        while (worker.Continued.TryDequeue(out var own) || (worker.Leases.Count >= worker.Threads && worker.Opened.TryDequeue(out own)))
        {
            if (free.FirstRunWithin(own.First, own.End) is { } tiles)
            {
                return (own, tiles);
            }
        }

        var unclaimed = free.FirstRunWithin(firstUnclaimed, long.MaxValue);
        var first = (unclaimed ?? free.Runs[0]).First;
        var section = new Section(unclaimed is null ? 0 : first, sweep.RangeEnd(phase, first));
        firstUnclaimed = Math.Max(firstUnclaimed, section.End);
        worker.Opened.Enqueue(section);
        return (section, free.FirstRunWithin(first, section.End)!);
    }
}
