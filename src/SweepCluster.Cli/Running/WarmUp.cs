using SweepCluster.Cluster.Storage;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Reports;

namespace SweepCluster.Cli.Running;

/// <summary>Has spare cores go through a run's later stages, on made-up input and with no file.</summary>
internal static class WarmUp
{
    /// <summary>A small run allocates less than this, and nearly all of it stays in use.</summary>
    private const long StartBytes = 64 << 20;

    /// <summary>Enough to compile a large model. A slow one would otherwise keep a core on a tile that the workers compute too.</summary>
    private static readonly TimeSpan KernelsLimit = TimeSpan.FromSeconds(5);

    // To put off collecting a second time in a process may throw.
    private static int hasBegun;

    public static void Begin(bool withReport)
    {
        // Collecting resumes by itself once the bytes are spent. Under a tight limit on the heap it is never put off.
        var hasRoom = Environment.Is64BitProcess && GC.GetGCMemoryInfo().TotalAvailableMemoryBytes > 16 * StartBytes;
        if (hasRoom && Interlocked.Exchange(ref hasBegun, 1) == 0)
        {
            GC.TryStartNoGCRegion(StartBytes, lohSize: StartBytes / 8, disallowFullBlockingGC: true);
        }

        _ = Task.Run(QueryWarmUp.RunAsync);
        if (withReport)
        {
            _ = Task.Run(ResultFiles.WarmUp);
        }
    }

    public static void BeginKernels(Sweep sweep, SimdWidth width, CancellationToken cancellation) => _ = Task.Run(
        () =>
        {
            using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            limit.CancelAfter(KernelsLimit);
            sweep.WarmUp(width, limit.Token);
        },
        cancellation);
}
