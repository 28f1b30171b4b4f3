using System.Runtime.InteropServices;

namespace SweepCluster.Cluster.Settings;

/// <summary>The limits on this process's memory.</summary>
internal static class ProcessMemory
{
    /// <summary>Linux's number for the limit on address space, RLIMIT_AS.</summary>
    private const int AddressSpaceResource = 9;

    /// <summary>The heap of a node that has no sweep, with some to spare.</summary>
    private const long IdleBytes = 50_000_000;

    /// <summary>The bytes of address space that <c>ulimit -v</c> allows, or null if it sets no limit.</summary>
    public static long? AddressSpaceLimit { get; } = ReadAddressSpaceLimit();

    public static long RoomForSweeps => Math.Max(HeapLimit - IdleBytes, HeapLimit / 4);

    /// <summary>
    /// The most bytes that the managed heap can take: the machine's memory, three quarters of a container's limit, or half of the
    /// address space, which is what the runtime reserves for the heap.
    /// </summary>
    private static long HeapLimit => Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, (AddressSpaceLimit ?? long.MaxValue) / 2);

    private static long? ReadAddressSpaceLimit()
    {
        var softAndHard = new nuint[2];
        var isLimited = OperatingSystem.IsLinux() && GetLimit(AddressSpaceResource, softAndHard) == 0 && softAndHard[0] != nuint.MaxValue;
        return isLimited ? (long)Math.Min(softAndHard[0], (ulong)long.MaxValue) : null;
    }

    [DllImport("libc", EntryPoint = "getrlimit")]
    private static extern int GetLimit(int resource, [Out] nuint[] softAndHard);
}
