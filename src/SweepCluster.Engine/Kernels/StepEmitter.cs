using System.Reflection.Emit;
using System.Runtime.Intrinsics.X86;
using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>Writes the straight-line code that replaces a block's slots with their next values.</summary>
internal sealed class StepEmitter(ILGenerator il, CompiledModel model, InstructionSet instructions, BlockLocals block)
{
    private const int AllVectors = -1;

    private readonly Dictionary<(Node, int Vector), LocalBuilder> values = [];

    /// <param name="stepsBack">Which entry of the tables to read: 0 for the coming step's, 1 for the one just taken.</param>
    public void Emit(IReadOnlyList<Node> updates, int stepsBack)
    {
        var slots = model.Recurrence.Slots;
        var schedule = new Schedule(model, updates);
        foreach (var table in Node.Reach(updates, model.IsInLoop).Where(block.Tables.ContainsKey))
        {
            il.Emit(OpCodes.Ldloc, block.Tables[table]);
            il.Offset(block.Step, -stepsBack * sizeof(double));
            il.Emit(OpCodes.Ldind_R8);
            instructions.Broadcast(il);
            Keep(table, AllVectors);
        }

        int[] changed = [.. Enumerable.Range(0, slots.Count).Where(slot => updates[slot] != slots[slot])];
        foreach (var vectors in Enumerable.Range(0, block.Vectors).Chunk(schedule.Abreast(block.Vectors)))
        {
            foreach (var node in schedule.Operations)
            {
                foreach (var vector in vectors)
                {
                    new OperationEmitter(il, instructions, argument => Load(argument, vector), model.IsInLoop).Compute(node);
                    Keep(node, vector);
                }
            }

            foreach (var vector in vectors)
            {
                // All are read before any is written, since one slot's new value may be another's old one.
                Array.ForEach(changed, slot => Hold(updates[slot], vector));
                Array.ForEach(changed, slot => block.Slots.Store(slot, vector, () => Load(updates[slot], vector)));
            }
        }
    }

    // A slot is copied when it is first read.
    private void Hold(Node node, int vector)
    {
        if (node.Leaf?.Source == Source.Slot && !values.ContainsKey((node, vector)))
        {
            block.Slots.Load(model.SlotOf(node), vector);
            Keep(node, vector);
        }
    }

    private void Load(Node node, int vector)
    {
        Hold(node, vector);
        if (values.TryGetValue((node, vector), out var local) || values.TryGetValue((node, AllVectors), out local))
        {
            il.Emit(OpCodes.Ldloc, local);
            return;
        }

        var isLane = node.DependsOn(model.Lanes);
        il.Emit(OpCodes.Ldloc, isLane ? block.LaneArena : block.Arena);
        il.Offset(null, (model.PlaceOf(node) + (isLane ? vector * instructions.Lanes : 0)) * sizeof(double));

        // Left alone, the JIT keeps these in registers and spills the states. On x86 a volatile load is a plain operand.
        if (X86Base.IsSupported)
        {
            il.Emit(OpCodes.Volatile);
        }

        il.Emit(OpCodes.Ldobj, instructions.Vector);
    }

    private void Keep(Node node, int vector) => il.Emit(OpCodes.Stloc, values[(node, vector)] = il.DeclareLocal(instructions.Vector));
}

/// <summary>The locals in which a kernel holds the block that it is working on.</summary>
/// <param name="LaneArena">The arena, moved on to the block's first lane.</param>
internal sealed record BlockLocals(
    BlockSlots Slots,
    IReadOnlyDictionary<Node, LocalBuilder> Tables,
    LocalBuilder Arena,
    LocalBuilder LaneArena,
    LocalBuilder Step)
{
    public int Vectors => Slots.Vectors;
}
