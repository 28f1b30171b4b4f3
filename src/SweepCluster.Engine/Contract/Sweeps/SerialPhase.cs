namespace SweepCluster.Engine.Sweeps;

internal static class SerialPhase
{
    /// <summary>Runs all the tiles of a phase on the calling thread, and merges them into the tally.</summary>
    public static void RunPhase(this ISweep sweep, int phase, ITally tally, ITileRunner runner)
    {
        for (var tile = 0L; tile < sweep.Phases[phase].Tiles; tile = sweep.RangeEnd(phase, tile))
        {
            var range = new TileRange(phase, tile, sweep.RangeEnd(phase, tile));
            tally.Merge(range, runner.Run(range, tally.Brief(range), () => false).Partial);
        }
    }
}
