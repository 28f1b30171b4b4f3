using System.Reflection.Emit;
using System.Runtime.Intrinsics.X86;

namespace SweepCluster.Engine.Kernels;

/// <summary><see cref="KernelCall.Scratch"/> as cells of one vector each: the slots that have no register, then spilled values.</summary>
internal sealed class SpillArea(ILGenerator il, InstructionSet instructions, LocalBuilder start, int slotCells)
{
    private readonly Stack<int> free = [];
    private int taken;

    /// <summary>Loads the vector whose address is on the stack, in a way that the JIT cannot hoist out of a loop.</summary>
    public static void LoadVolatile(ILGenerator il, InstructionSet instructions)
    {
        // The JIT would keep such vectors in registers and spill the states. On x86 a volatile load costs nothing more.
        if (X86Base.IsSupported)
        {
            il.Emit(OpCodes.Volatile);
        }

        il.Emit(OpCodes.Ldobj, instructions.Vector);
    }

    public int TakeCell() => free.TryPop(out var cell) ? cell : slotCells + taken++;

    public void Free(int cell) => free.Push(cell);

    public void Load(int cell)
    {
        Address(cell);
        LoadVolatile(il, instructions);
    }

    /// <param name="load">Puts the new value on the stack.</param>
    public void Store(int cell, Action load)
    {
        Address(cell);
        load();
        il.Emit(OpCodes.Stobj, instructions.Vector);
    }

    private void Address(int cell)
    {
        il.Emit(OpCodes.Ldloc, start);
        il.Offset(cell * instructions.Lanes * sizeof(double));
    }
}
