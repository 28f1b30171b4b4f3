using System.Reflection.Emit;

namespace SweepCluster.Engine.Kernels;

/// <summary>The IL with which a kernel reads the fields of its argument, a <see cref="KernelCall"/>.</summary>
internal static class CallFields
{
    public static void LoadField(this ILGenerator il, string name)
    {
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldfld, typeof(KernelCall).GetField(name)!);
    }

    public static void CopyField(this ILGenerator il, string name, LocalBuilder local)
    {
        il.LoadField(name);
        il.Emit(OpCodes.Stloc, local);
    }
}
