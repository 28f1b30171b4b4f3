using System.Runtime.InteropServices;
using SweepCluster.Cluster.Settings;

namespace SweepCluster.Cli.Platforms;

/// <summary>
/// Batch systems limit address space with <c>ulimit -v</c>, which counts what is reserved as well as what is used. The runtime
/// reserves seven tenths of the limit at its start. The GNU C library would use up the rest with 64 MB for each thread's allocations
/// and 8 MB or more for each stack.
/// </summary>
internal static class AddressSpace
{
    /// <summary>The option M_ARENA_MAX of <c>mallopt</c>.</summary>
    private const int MostArenas = -8;

    /// <summary>This is what a thread gets when the stack's size is not limited, and more than it gets on Windows.</summary>
    private const int StackBytes = 2 << 20;

    /// <summary>A <c>pthread_attr_t</c> takes at most 64 bytes on any platform.</summary>
    private const int AttributeWords = 16;

    /// <summary>Call this before any thread is started.</summary>
    public static void EconomiseIfLimited()
    {
        if (!OperatingSystem.IsLinux() || ProcessMemory.AddressSpaceLimit is null)
        {
            return;
        }

        try
        {
            _ = SetMallocOption(MostArenas, 1);
            var attributes = new long[AttributeWords];
            if (InitialiseAttributes(attributes) == 0 && SetStackSize(attributes, StackBytes) == 0)
            {
                _ = SetDefaultAttributes(attributes);
            }
        }
        catch (EntryPointNotFoundException)
        {
            // Other C libraries, such as musl, have neither these functions nor the habits that call for them.
        }
    }

    [DllImport("libc", EntryPoint = "mallopt")]
    private static extern int SetMallocOption(int option, int value);

    [DllImport("libc", EntryPoint = "pthread_attr_init")]
    private static extern int InitialiseAttributes([In, Out] long[] attributes);

    [DllImport("libc", EntryPoint = "pthread_attr_setstacksize")]
    private static extern int SetStackSize([In, Out] long[] attributes, nuint bytes);

    [DllImport("libc", EntryPoint = "pthread_setattr_default_np")]
    private static extern int SetDefaultAttributes(long[] attributes);
}
