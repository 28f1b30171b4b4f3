global using Eight = System.Runtime.Intrinsics.Vector512<double>;

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SweepCluster.Engine.Formulas;

namespace SweepCluster.Engine.Simulators;

/// <summary>Work outside the kernels goes eight doubles at a time on every CPU. The runtime splits what the hardware cannot do.</summary>
internal static class Wide
{
    public const int Count = 8;

    public static int RoundUp(int length, int multiple = Count) => (length + multiple - 1) / multiple * multiple;

    /// <summary>Whether <see cref="Apply"/> has the operation, with the very digits of the scalar one.</summary>
    public static bool Has(Operation operation) => !operation.IsLibraryCall() && operation != Operation.Log;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Eight Apply(Operation operation, Eight a, Eight b, Eight c) => operation switch
    {
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        Operation.Divide => a / b,
        Operation.Negate => -a,
        Operation.Less => Vector512.LessThan(a, b) & Eight.One,
        Operation.LessOrEqual => Vector512.LessThanOrEqual(a, b) & Eight.One,
        Operation.Greater => Vector512.GreaterThan(a, b) & Eight.One,
        Operation.GreaterOrEqual => Vector512.GreaterThanOrEqual(a, b) & Eight.One,
        Operation.Equal => Vector512.Equals(a, b) & Eight.One,
        Operation.NotEqual => ~Vector512.Equals(a, b) & Eight.One,
        Operation.And => ~(IsFalse(a) | IsFalse(b)) & Eight.One,
        Operation.Or => ~(IsFalse(a) & IsFalse(b)) & Eight.One,
        Operation.Not => IsFalse(a) & Eight.One,
        Operation.If => Vector512.ConditionalSelect(IsFalse(a), c, b),
        Operation.Sqrt => Vector512.Sqrt(a),
        Operation.Abs => Vector512.Abs(a),
        Operation.Min => Vector512.Min(a, b),
        Operation.Max => Vector512.Max(a, b),
        _ => Vector512.FusedMultiplyAdd(a, b, c),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Eight IsFalse(Eight value) => Vector512.Equals(value, Eight.Zero);
}
