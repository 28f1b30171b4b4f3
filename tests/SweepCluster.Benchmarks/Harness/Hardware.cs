using System.Runtime.InteropServices;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Benchmarks.Harness;

internal static class Hardware
{
    public static string Describe() =>
        $"{Processor()}, {Environment.ProcessorCount} cores, {(int)Simd.Widest}-bit vectors, " +
        $"{GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / (double)(1 << 30):0} GiB; " +
        $"{RuntimeInformation.OSDescription}; {RuntimeInformation.FrameworkDescription}.";

    private static string Processor()
    {
        var lines = File.Exists("/proc/cpuinfo") ? File.ReadLines("/proc/cpuinfo") : [];
        var model = lines.FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal));
        return model?.Split(':', 2)[1].Trim() ?? $"{RuntimeInformation.ProcessArchitecture}";
    }
}
