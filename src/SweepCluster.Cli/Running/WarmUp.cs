using SweepCluster.Cluster.Storage;
using SweepCluster.Reports;

namespace SweepCluster.Cli.Running;

/// <summary>
/// A small run is nearly all loading and compiling, one stage after another. This has the other cores go through the later stages
/// from the first moment, on made-up input and with no file.
/// </summary>
internal static class WarmUp
{
    /// <summary>A small run allocates less than this, and nearly all of it stays in use.</summary>
    private const long StartBytes = 64 << 20;

    public static void BeginFor(string[] arguments)
    {
        if (Environment.ProcessorCount == 1 || arguments is not [("run" or "simulate") and var command, ..])
        {
            return;
        }

        PutOffCollecting();
        QueryWarmUp.Begin(withReading: false);
        if (command == "run")
        {
            _ = Task.Run(ResultFiles.WarmUp);
        }
    }

    // Collecting resumes by itself once the bytes are spent. Under a tight limit on the heap it is never put off.
    private static void PutOffCollecting()
    {
        if (Environment.Is64BitProcess && GC.GetGCMemoryInfo().TotalAvailableMemoryBytes > 16 * StartBytes)
        {
            GC.TryStartNoGCRegion(StartBytes, lohSize: StartBytes / 8, disallowFullBlockingGC: true);
        }
    }
}
