using System.Reflection.Emit;

namespace SweepCluster.Engine.Kernels;

/// <summary>Where a kernel holds the slots of its present block: in locals, or in memory if the registers are too few.</summary>
/// <param name="inMemory">How many slots, from the first, are in memory.</param>
/// <param name="lane">The block's first lane, in bytes.</param>
internal sealed class BlockSlots(
    ILGenerator il, InstructionSet instructions, int vectors, int inMemory, SpillArea memory, LocalBuilder lane)
{
    private readonly Dictionary<int, LocalBuilder> locals = [];

    public int Vectors => vectors;

    public void Load(int slot, int vector)
    {
        if (slot < inMemory)
        {
            memory.Load(slot * vectors + vector);
        }
        else
        {
            il.Emit(OpCodes.Ldloc, Local(slot * vectors + vector));
        }
    }

    /// <param name="load">Puts the new value on the stack.</param>
    public void Store(int slot, int vector, Action load)
    {
        if (slot < inMemory)
        {
            memory.Store(slot * vectors + vector, load);
        }
        else
        {
            load();
            il.Emit(OpCodes.Stloc, Local(slot * vectors + vector));
        }
    }

    /// <summary>Loads one vector of the block from the lane arrays that a field of the call points to.</summary>
    public void LoadFromCall(string field, int array, int vector)
    {
        il.LoadField(field);
        il.Offset(lane, BytesTo(array, vector));
        il.Emit(OpCodes.Ldobj, instructions.Vector);
    }

    /// <summary>Copies a range of slots in from <see cref="KernelCall.From"/>.</summary>
    public void CopyIn(int first, int end)
    {
        for (var slot = first; slot < end; slot++)
        {
            for (var vector = 0; vector < vectors; vector++)
            {
                Store(slot, vector, () => LoadFromCall(nameof(KernelCall.From), slot, vector));
            }
        }
    }

    /// <summary>Copies the first slots out to <see cref="KernelCall.To"/>.</summary>
    public void CopyOut(int count)
    {
        var to = il.DeclarePointer();
        il.LoadField(nameof(KernelCall.To));
        il.Offset(lane);
        il.Emit(OpCodes.Stloc, to);
        for (var slot = 0; slot < count; slot++)
        {
            for (var vector = 0; vector < vectors; vector++)
            {
                il.Emit(OpCodes.Ldloc, to);
                il.Offset(BytesTo(slot, vector));
                Load(slot, vector);
                il.Emit(OpCodes.Stobj, instructions.Vector);
            }
        }
    }

    /// <summary>
    /// Keeps all slots in memory during a call between two steps, when no value is spilled. If the JIT had to save the registers itself,
    /// it would do so at every step, however rare the call.
    /// </summary>
    public void SaveAround(Action call)
    {
        foreach (var (cell, local) in locals)
        {
            memory.Store(cell, () => il.Emit(OpCodes.Ldloc, local));
        }

        call();
        foreach (var (cell, local) in locals)
        {
            memory.Load(cell);
            il.Emit(OpCodes.Stloc, local);
        }
    }

    private int BytesTo(int array, int vector) => (array * CompiledModel.LaneStride + vector * instructions.Lanes) * sizeof(double);

    private LocalBuilder Local(int number) =>
        locals.TryGetValue(number, out var local) ? local : locals[number] = il.DeclareLocal(instructions.Vector);
}
