using System.Runtime.Intrinsics;

namespace SweepCluster.Engine.Sweeps;

/// <summary>A kernel's vector width, valued in bits. Any width runs on any CPU and gives the same numbers.</summary>
public enum SimdWidth
{
    Scalar = 64,
    Bits128 = 128,
    Bits256 = 256,
    Bits512 = 512,
}

public static class Simd
{
    /// <summary>The widest width that this CPU runs in hardware.</summary>
    public static SimdWidth Widest { get; } =
        System.Runtime.Intrinsics.X86.Avx512F.IsSupported ? SimdWidth.Bits512
        : Vector256.IsHardwareAccelerated ? SimdWidth.Bits256
        : Vector128.IsHardwareAccelerated ? SimdWidth.Bits128
        : SimdWidth.Scalar;
}
