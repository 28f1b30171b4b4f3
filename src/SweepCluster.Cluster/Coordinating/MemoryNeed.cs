using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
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

    /// <summary>Its shares of the plan and of each thread are counted in those already.</summary>
    private ModelMemory Model { get; init; }

    public long OfCoordinator => Plan + (TallyCopies * Tally);

    public static MemoryNeed Of(Sweep sweep)
    {
        var (size, model) = (sweep.Size, sweep.ModelMemory);
        return new(OfJob(sweep.JobBytes.Length).Plan + model.Plan, size.Tally, size.Runner + model.Thread) { Model = model };
    }

    /// <summary>The part that is known before a job is read.</summary>
    public static MemoryNeed OfJob(long bytes) => new(PlanBytesAJobByte * bytes, 0, 0);

    public static string Show(long bytes) => Heap.Show(bytes);

    public long OfWorker(int threads) => Plan + Model.Kernels + (threads * Thread);

    /// <summary>Says why a coordinator node could not run this sweep even by itself, or returns null if it could.</summary>
    /// <param name="threads">Of the node's own worker, or 0.</param>
    /// <param name="concludes">Whether the same process works out the result, as that of a local run does.</param>
    public string? WhyTooLarge(long room, int threads, bool concludes = false)
    {
        const string Smaller = "fewer regions at a time, shorter axes or fewer samples";
        if (Tally > LargestTally)
        {
            return $"This sweep's results would take up to {Show(Tally)}, and {Show(LargestTally)} is the most that can be stored. " +
                $"Use {Smaller}.";
        }

        var total = OfNode(threads, concludes);
        var advice = OfNode(threads: 1, concludes) <= room ? "fewer --threads" : Model.Kernels > Tally ? "a smaller model" : Smaller;
        return total <= room
            ? null
            : $"This sweep needs about {Show(total)} of memory, and the node has {Show(room)} for sweeps. Give it more, or use {advice}.";
    }

    private long OfNode(int threads, bool concludes) =>
        (TallyCopies * Tally) + (threads > 0 ? OfWorker(threads) : Plan) + (concludes ? Model.ToConclude(threads) : 0);
}
