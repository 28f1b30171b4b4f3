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

    /// <summary>The greatest of one value or more, none of which is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Greatest(ReadOnlySpan<double> values)
    {
        var greatest = values[0];
        if (values.Length < Count)
        {
            foreach (var value in values)
            {
                greatest = double.MaxNative(greatest, value);
            }

            return greatest;
        }

        var eight = Vector512.Create(values[^Count..]);
        for (; values.Length > Count; values = values[Count..])
        {
            eight = Vector512.MaxNative(eight, Vector512.Create(values));
        }

        var four = Vector256.MaxNative(eight.GetLower(), eight.GetUpper());
        var two = Vector128.MaxNative(four.GetLower(), four.GetUpper());
        return double.MaxNative(two[0], two[1]);
    }
}
