using System.Globalization;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>The most heap that a sweep takes on a node, in bytes.</summary>
/// <param name="Plan">The job and all that is worked out from it, which every node holds.</param>
/// <param name="Tally">The finished tally as it is stored.</param>
/// <param name="Thread">For each compute thread.</param>
internal readonly record struct MemoryNeed(long Plan, long Tally, long Thread)
{
    /// <summary>A tally is one value in one row, and both SQLite and PostgreSQL end those at a gigabyte.</summary>
    public const long LargestTally = 900_000_000;

    /// <summary>A measurement is nine bytes in a job, and is held as an object, a row and a value besides.</summary>
    private const int PlanBytesAJobByte = 12;

    /// <summary>While a tally is stored it is there as itself, as an event, in a row, in a snapshot and in the serializer.</summary>
    private const int TallyCopies = 5;

    public long OfCoordinator => Plan + (TallyCopies * Tally);

    public static MemoryNeed Of(Sweep sweep) => OfJob(sweep.JobBytes.Length) with { Tally = sweep.Size.Tally, Thread = sweep.Size.Runner };

    /// <summary>The part that is known before a job is read.</summary>
    public static MemoryNeed OfJob(long bytes) => new(PlanBytesAJobByte * bytes, 0, 0);

    public static string Show(long bytes) => string.Create(CultureInfo.InvariantCulture, $"{Math.Ceiling(bytes / 1e6):N0} MB");

    public long OfWorker(int threads) => Plan + (threads * Thread);

    /// <summary>Says why a coordinator node could not run this sweep even by itself, or returns null if it could.</summary>
    /// <param name="threads">Of the node's own worker, or 0.</param>
    public string? WhyTooLarge(long room, int threads)
    {
        const string Smaller = "fewer regions at a time, shorter axes or fewer samples";
        if (Tally > LargestTally)
        {
            return $"This sweep's results would take up to {Show(Tally)}, and {Show(LargestTally)} is the most that can be stored. " +
                $"Use {Smaller}.";
        }

        var total = OfCoordinator + (threads * Thread);
        var advice = OfCoordinator <= room ? "fewer --threads" : Smaller;
        return total <= room
            ? null
            : $"This sweep needs about {Show(total)} of memory, and the node has {Show(room)} for sweeps. Give it more, or use {advice}.";
    }
}
