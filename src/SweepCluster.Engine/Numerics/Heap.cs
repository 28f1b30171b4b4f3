using System.Globalization;

namespace SweepCluster.Engine.Numerics;

/// <summary>Keeps a large model from filling the managed heap. In a full heap any thread may fail, and not only the one to blame.</summary>
internal static class Heap
{
    /// <summary>The rest is left to other threads, and to the collector itself.</summary>
    private const double UsableShare = 0.85;

    private static long Limit => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static bool CouldHold(long bytes) => bytes <= UsableShare * Limit;

    /// <summary>Call it now and then while something grows.</summary>
    /// <exception cref="InsufficientMemoryException">The heap is nearly full, even without its garbage.</exception>
    public static void RequireRoom()
    {
        if (!CouldHold(GC.GetTotalMemory(forceFullCollection: false)) && !CouldHold(GC.GetTotalMemory(forceFullCollection: true)))
        {
            throw Exhausted("The model takes more than that to compile.");
        }
    }

    /// <param name="need">A sentence that says what does not fit.</param>
    public static InsufficientMemoryException Exhausted(string need) => new(Message($"{need} Use more memory or a smaller model."));

    /// <summary>What to tell a user if the error, or a cause of it, is a lack of memory. Otherwise null.</summary>
    public static string? Explain(Exception? error) => error switch
    {
        null => null,
        InsufficientMemoryException => error.Message,
        OutOfMemoryException => Message("Use more memory, fewer --threads, fewer regions at a time or a smaller model."),
        _ => Explain(error.InnerException),
    };

    public static string Show(long bytes) => string.Create(CultureInfo.InvariantCulture, $"{Math.Ceiling(bytes / 1e6):N0} MB");

    private static string Message(string advice) => $"There is not enough memory: the process may take {Show(Limit)}. {advice}";
}
