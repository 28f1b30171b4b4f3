global using Eight = System.Runtime.Intrinsics.Vector512<double>;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SweepCluster.Engine.Numerics;

/// <summary>Work outside the kernels goes eight doubles at a time on every CPU. The runtime splits what the hardware cannot do.</summary>
internal static class Wide
{
    public const int Count = 8;

    public static int RoundUp(int length, int multiple = Count) => (length + multiple - 1) / multiple * multiple;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Eight IsFalse(Eight value) => Vector512.Equals(value, Eight.Zero);
}
