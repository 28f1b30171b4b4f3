namespace SweepCluster.Engine.Sweeps;

/// <summary>A job cut into numbered tiles: all that a coordinator and its workers need to know of it. Thread-safe.</summary>
/// <remarks>
/// A phase starts when every tile of the phases before it has been merged. Within a phase, tiles may run anywhere, in any
/// order and any number of times, so long as each is merged exactly once.
/// </remarks>
public interface ISweep
{
    IReadOnlyList<Phase> Phases { get; }

    /// <summary>
    /// The tile after the last one that may share a range with <paramref name="tile"/>. A range stays within one region or a few,
    /// which bounds the size of its brief and its partial result.
    /// </summary>
    long RangeEnd(int phase, long tile);

    /// <summary>A tally with nothing merged.</summary>
    ITally Begin();

    /// <exception cref="InvalidDataException">The bytes are not what <see cref="ITally.Save"/> gave for this sweep.</exception>
    ITally Restore(ReadOnlyMemory<byte> saved);

    /// <summary>A runner for one thread. Keep it between ranges: it holds buffers, and the bounds that it has found.</summary>
    ITileRunner CreateRunner(SimdWidth width);
}

/// <summary>A step of a sweep. Neighbours may share a name, as the rounds of a Markov chain do.</summary>
/// <param name="Name">
/// One of pilot, search, near-best, bootstrap, permutation, estimate, intervals, likelihood, paths, posterior, forecast, back-test and
/// simulate.
/// </param>
/// <param name="Tiles">At least one.</param>
/// <param name="Weight">The phase's expected share of the sweep's time. The weights add up to 1.</param>
public sealed record Phase(string Name, long Tiles, double Weight)
{
    /// <summary>How many tiles a runner computes side by side. They take less time in one range than in a range each.</summary>
    public int BatchSize { get; init; } = 1;
}

/// <summary>The tiles from <paramref name="First"/> up to, and without, <paramref name="End"/>.</summary>
public readonly record struct TileRange(int Phase, long First, long End)
{
    public long Count => End - First;
}

/// <summary>The merged results so far. Not thread-safe.</summary>
public interface ITally
{
    /// <summary>Grid points that the search has accounted for, or runs that a simulation has made.</summary>
    long Points { get; }

    /// <summary>What a runner needs for a range: the outcome of earlier phases, and bounds, which only save time.</summary>
    byte[] Brief(TileRange range);

    /// <summary>Adds the partial result of a range, none of whose tiles was merged before. The order makes no difference.</summary>
    /// <remarks>It may also hold the progress of paused tiles, which later briefs hand on. The range may then be empty.</remarks>
    /// <exception cref="InvalidDataException">The bytes are no result of that range. The tally is unchanged.</exception>
    void Merge(TileRange range, ReadOnlyMemory<byte> result);

    /// <summary>The best fit so far of each region that has one.</summary>
    IReadOnlyList<Leader> Leaders();

    /// <summary>The same bytes for every finished tally of a job, however its tiles were cut and run.</summary>
    byte[] Save();
}

/// <summary>A region's best point so far, by its swept parameters.</summary>
public sealed record Leader(string Region, double Loss, IReadOnlyList<Jobs.AxisValue> Parameters);

/// <summary>Computes tiles on the calling thread. Not thread-safe.</summary>
public interface ITileRunner
{
    /// <summary>
    /// Runs the range's tiles in order, at least one, asking <paramref name="stop"/> after each, or after each batch of those that are
    /// computed side by side. Most take between a microsecond, when bounds rule them out, and some tens of milliseconds.
    /// </summary>
    TileOutcome Run(TileRange range, ReadOnlyMemory<byte> brief, Func<bool> stop);

    /// <summary>
    /// The same, but a long tile also asks <paramref name="pause"/> as it goes, once it has come further than the brief had it. If that
    /// says so, the outcome ends before the tile and holds its progress, from which any runner can go on.
    /// </summary>
    TileOutcome Run(TileRange range, ReadOnlyMemory<byte> brief, Func<bool> stop, Func<bool> pause) => Run(range, brief, stop);
}

/// <param name="Done">The start of the range that was asked for, or all of it. It is empty if the first tile has paused.</param>
/// <param name="Partial">For <see cref="ITally.Merge"/>.</param>
/// <param name="Points">Grid points, or runs, that these tiles add to <see cref="ITally.Points"/>.</param>
public sealed record TileOutcome(TileRange Done, byte[] Partial, long Points);
