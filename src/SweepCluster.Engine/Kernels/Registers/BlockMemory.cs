using System.Reflection.Emit;
using System.Runtime.Intrinsics.X86;

namespace SweepCluster.Engine.Kernels;

/// <summary>The cells of <see cref="KernelCall.Scratch"/>, a vector each. The slots that are in memory have the first.</summary>
internal sealed class BlockMemory(ILGenerator il, InstructionSet instructions, LocalBuilder start, int slotCells)
{
    private readonly Stack<int> free = [];
    private int taken;

    /// <summary>Loads the vector whose address is on the stack, each time that the code is run.</summary>
    public static void LoadAfresh(ILGenerator il, InstructionSet instructions)
    {
        // Left alone, the JIT keeps such vectors in registers and spills the states. On x86 a volatile load is a plain operand.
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
        LoadAfresh(il, instructions);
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
        il.Offset(null, cell * instructions.Lanes * sizeof(double));
    }
}
