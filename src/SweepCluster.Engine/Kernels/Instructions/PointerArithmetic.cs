using System.Reflection.Emit;

namespace SweepCluster.Engine.Kernels;

internal static class PointerArithmetic
{
    /// <summary>Adds a local and a number of bytes to the pointer on the stack.</summary>
    public static void Offset(this ILGenerator il, LocalBuilder? local, int bytes = 0)
    {
        if (local is not null)
        {
            il.Emit(OpCodes.Ldloc, local);
            il.Emit(OpCodes.Add);
        }

        if (bytes != 0)
        {
            il.Emit(OpCodes.Ldc_I4, bytes);
            il.Emit(OpCodes.Add);
        }
    }

    /// <summary>Moves a local pointer on by a number of bytes.</summary>
    public static void Advance(this ILGenerator il, LocalBuilder position, int bytes)
    {
        il.Emit(OpCodes.Ldloc, position);
        il.Offset(null, bytes);
        il.Emit(OpCodes.Stloc, position);
    }
}
