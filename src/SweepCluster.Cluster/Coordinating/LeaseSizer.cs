using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>Sizes the leases of one phase from the measured time of those before. All times are in seconds.</summary>
internal sealed class LeaseSizer
{
    /// <summary>Leases are kept short, so that little is lost with a worker and pruning bounds stay fresh.</summary>
    private const double ShortestTarget = 0.2;
    private const double LongestTarget = 10;

    // While the end is far off a lease may take this share of the time left, up to a limit, which saves messages and writes.
    private const double UnhurriedShare = 0.05;
    private const double UnhurriedTarget = 0.8;

    // What a coordinator allows itself for one lease, and for each byte of brief and result. Both are several times the cost.
    private const double SecondsALease = 0.001;
    private const double SecondsAByte = 5e-8;

    // In these sums each lease counts for less than the next, since bounds make tiles cheaper as a phase goes on.
    private const double Decay = 0.7;
    private double recentSeconds;
    private double recentTiles;

    private double briefBytes;
    private double resultBytes;
    private double longest;

    private bool IsMeasured => recentTiles > 0;

    private double SecondsATile => Math.Max(recentSeconds / recentTiles, 1e-9);

    public void NoteBrief(int bytes) => briefBytes += (bytes - briefBytes) * (1 - Decay);

    /// <param name="tiles">0 for the progress of a long tile, whose time counts with the tiles that end next.</param>
    public void NoteResult(long tiles, double seconds, int partialBytes)
    {
        var decay = tiles > 0 ? Decay : 1;
        recentSeconds = (recentSeconds * decay) + seconds;
        recentTiles = (recentTiles * decay) + tiles;
        resultBytes += (partialBytes - resultBytes) * (1 - Decay);
        NoteDuration(seconds);
    }

    /// <summary>Notes that a lease may take this long, so that tiles which are merely long are not copied again and again.</summary>
    public void NoteDuration(double seconds) => longest = Math.Max(longest, seconds);

    /// <summary>How long the next lease should take. Leases shrink as the tiles run out, so that all threads end together.</summary>
    public double LeaseSeconds(long freeTiles, int threads)
    {
        var target = Target(threads);
        if (!IsMeasured)
        {
            return target;
        }

        var left = freeTiles * SecondsATile / threads;
        var shrinking = Math.Clamp(left / 2, target / 8, target);
        var unhurried = Math.Min(left * UnhurriedShare, UnhurriedTarget);
        return Math.Max(shrinking, unhurried);
    }

    /// <summary>
    /// How many tiles the next lease gets: whole batches, and at least one. A batch is as large as it can be while all threads get equally
    /// many of the unfinished tiles. So 16 chains are one lease on one thread and 16 on 16, and the last batch is split when it pauses.
    /// </summary>
    public long TilesIn(double seconds, Phase phase, long tilesDone, int threads)
    {
        var shareLeft = DivideUp(phase.Tiles - tilesDone, threads);
        var batch = DivideUp(shareLeft, DivideUp(shareLeft, phase.BatchSize));
        var fitting = IsMeasured ? (long)Math.Min(seconds / SecondsATile, 1e15) : 0;
        return Math.Min(Math.Max(fitting / batch, 1) * batch, DivideUp(phase.Tiles, threads));
    }

    public double SecondsOf(long tiles) => IsMeasured ? tiles * SecondsATile : double.PositiveInfinity;

    /// <summary>A lease is overdue once it has not advanced for this long.</summary>
    public double OverdueSeconds(int threads) => Math.Max(Math.Max(2, 4 * Target(threads)), 3 * longest);

    private static long DivideUp(long dividend, long divisor) => ((dividend - 1) / divisor) + 1;

    // More threads, or larger messages, get longer leases, which keeps the load on the coordinator level.
    private double Target(int threads) =>
        Math.Clamp(threads * (SecondsALease + ((briefBytes + resultBytes) * SecondsAByte)), ShortestTarget, LongestTarget);
}
