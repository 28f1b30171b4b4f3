using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Kernels;

/// <summary>The operations of formulas on eight doubles at a time, for the work outside the kernels.</summary>
internal static class WideOperations
{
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
        Operation.And => ~(Wide.IsFalse(a) | Wide.IsFalse(b)) & Eight.One,
        Operation.Or => ~(Wide.IsFalse(a) & Wide.IsFalse(b)) & Eight.One,
        Operation.Not => Wide.IsFalse(a) & Eight.One,
        Operation.If => Vector512.ConditionalSelect(Wide.IsFalse(a), c, b),
        Operation.Sqrt => Vector512.Sqrt(a),
        Operation.Abs => Vector512.Abs(a),
        Operation.Min => Vector512.Min(a, b),
        Operation.Max => Vector512.Max(a, b),
        Operation.Floor => Vector512.Floor(a),
        Operation.MultiplyAdd => Vector512.FusedMultiplyAdd(a, b, c),
        _ => Unknown(operation),
    };

    private static Eight Unknown(Operation operation) =>
        throw new ArgumentOutOfRangeException(nameof(operation), operation, "The operation has no vector form.");
}
