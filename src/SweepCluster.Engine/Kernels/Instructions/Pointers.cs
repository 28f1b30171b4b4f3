using System.Reflection.Emit;

namespace SweepCluster.Engine.Kernels;

/// <summary>The IL for pointer arithmetic, in bytes.</summary>
internal static class Pointers
{
    public static LocalBuilder DeclarePointer(this ILGenerator il) => il.DeclareLocal(typeof(nint));

    /// <summary>Adds a number of bytes to the pointer on the stack.</summary>
    public static void Offset(this ILGenerator il, int bytes)
    {
        if (bytes != 0)
        {
            il.Emit(OpCodes.Ldc_I4, bytes);
            il.Emit(OpCodes.Add);
        }
    }

    /// <summary>Adds a local and a number of bytes to the pointer on the stack.</summary>
    public static void Offset(this ILGenerator il, LocalBuilder local, int bytes = 0)
    {
        il.Emit(OpCodes.Ldloc, local);
        il.Emit(OpCodes.Add);
        il.Offset(bytes);
    }

    /// <summary>Adds a number of bytes to a local pointer.</summary>
    public static void Advance(this ILGenerator il, LocalBuilder position, int bytes)
    {
        il.Emit(OpCodes.Ldloc, position);
        il.Offset(bytes);
        il.Emit(OpCodes.Stloc, position);
    }
}
