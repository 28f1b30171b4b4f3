using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Sampling;

namespace SweepCluster.Engine.Kernels;

/// <summary>
/// The library calls that take much of a gradient's time, on whole vectors. A lane's digits are the same at every width, but those of
/// exp and log differ from the ones that the kernels of the search must keep.
/// </summary>
internal static unsafe class VectorCalls
{
    /// <summary>Null if the operation has none.</summary>
    public static MethodInfo? For(Operation? operation, InstructionSet instructions) =>
        operation is Operation.Exp or Operation.Log or Operation.StirlingError or Operation.StirlingErrorSlope
            ? typeof(VectorCalls).GetMethod($"{operation}")!.MakeGenericMethod(instructions.Vector)
            : null;

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static TVector Exp<TVector>(TVector x)
        where TVector : unmanaged
    {
        if (sizeof(TVector) == sizeof(Vector<double>))
        {
            return Unsafe.BitCast<Vector<double>, TVector>(VectorMath.Exp(Unsafe.BitCast<TVector, Vector<double>>(x)));
        }

        var padded = Eight.Zero;
        *(TVector*)&padded = x;
        VectorMath.Exp((double*)&padded, (double*)&padded, sizeof(TVector) / sizeof(double));
        return *(TVector*)&padded;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static TVector Log<TVector>(TVector x)
        where TVector : unmanaged
    {
        if (sizeof(TVector) == sizeof(Vector<double>))
        {
            return Unsafe.BitCast<Vector<double>, TVector>(VectorMath.Log(Unsafe.BitCast<TVector, Vector<double>>(x)));
        }

        var padded = Eight.One;
        *(TVector*)&padded = x;
        VectorMath.Log((double*)&padded, (double*)&padded, sizeof(TVector) / sizeof(double));
        return *(TVector*)&padded;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static TVector StirlingError<TVector>(TVector x)
        where TVector : unmanaged => IsInSeries(x, out var all)
        ? Unsafe.BitCast<Vector<double>, TVector>(Stirling.ErrorBySeries(all))
        : InstructionSet.EachLane(x, x, Operation.StirlingError);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static TVector StirlingErrorSlope<TVector>(TVector x)
        where TVector : unmanaged => IsInSeries(x, out var all)
        ? Unsafe.BitCast<Vector<double>, TVector>(Stirling.ErrorSlopeBySeries(all))
        : InstructionSet.EachLane(x, x, Operation.StirlingErrorSlope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsInSeries<TVector>(TVector x, out Vector<double> all)
        where TVector : unmanaged
    {
        all = sizeof(TVector) == sizeof(Vector<double>) ? Unsafe.BitCast<TVector, Vector<double>>(x) : default;
        return Vector.GreaterThanOrEqualAll(all, new(Stirling.SeriesFrom));
    }
}
