using System.Reflection.Emit;

namespace SweepCluster.Engine.Kernels;

/// <summary>Where a kernel holds the slots of its present block: in locals, or in memory if the registers are too few.</summary>
/// <remarks>Left to spill locals by itself, the JIT stores and loads many times as much.</remarks>
/// <param name="inMemory">How many slots, from the first, are in memory.</param>
/// <param name="memory">A pointer to <see cref="KernelCall.Scratch"/>, or null if none is.</param>
internal sealed class BlockSlots(ILGenerator il, InstructionSet instructions, int vectors, int inMemory, LocalBuilder? memory)
{
    private readonly Dictionary<int, LocalBuilder> locals = [];

    public int Vectors => vectors;

    public void Load(int slot, int vector)
    {
        if (slot >= inMemory)
        {
            il.Emit(OpCodes.Ldloc, Local(slot, vector));
            return;
        }

        Address(slot, vector);
        il.Emit(OpCodes.Ldobj, instructions.Vector);
    }

    /// <param name="load">Puts the new value on the stack.</param>
    public void Store(int slot, int vector, Action load)
    {
        if (slot >= inMemory)
        {
            load();
            il.Emit(OpCodes.Stloc, Local(slot, vector));
            return;
        }

        Address(slot, vector);
        load();
        il.Emit(OpCodes.Stobj, instructions.Vector);
    }

    private LocalBuilder Local(int slot, int vector) => locals.TryGetValue(slot * vectors + vector, out var local)
        ? local
        : locals[slot * vectors + vector] = il.DeclareLocal(instructions.Vector);

    private void Address(int slot, int vector)
    {
        il.Emit(OpCodes.Ldloc, memory!);
        il.Offset(null, (slot * vectors + vector) * instructions.Lanes * sizeof(double));
    }
}
