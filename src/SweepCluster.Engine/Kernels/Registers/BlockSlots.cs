using System.Reflection.Emit;

namespace SweepCluster.Engine.Kernels;

/// <summary>Where a kernel holds the slots of its present block: in locals, or in memory if the registers are too few.</summary>
/// <param name="inMemory">How many slots, from the first, are in memory.</param>
internal sealed class BlockSlots(ILGenerator il, InstructionSet instructions, int vectors, int inMemory, BlockMemory memory)
{
    private readonly Dictionary<int, LocalBuilder> locals = [];

    public int Vectors => vectors;

    /// <summary>Null for a slot that is in a local.</summary>
    public int? CellOf(int slot, int vector) => slot < inMemory ? slot * vectors + vector : null;

    public void Load(int slot, int vector)
    {
        if (CellOf(slot, vector) is { } cell)
        {
            memory.Load(cell);
        }
        else
        {
            il.Emit(OpCodes.Ldloc, Local(slot, vector));
        }
    }

    /// <param name="load">Puts the new value on the stack.</param>
    public void Store(int slot, int vector, Action load)
    {
        if (CellOf(slot, vector) is { } cell)
        {
            memory.Store(cell, load);
        }
        else
        {
            load();
            il.Emit(OpCodes.Stloc, Local(slot, vector));
        }
    }

    private LocalBuilder Local(int slot, int vector) => locals.TryGetValue(slot * vectors + vector, out var local)
        ? local
        : locals[slot * vectors + vector] = il.DeclareLocal(instructions.Vector);
}
