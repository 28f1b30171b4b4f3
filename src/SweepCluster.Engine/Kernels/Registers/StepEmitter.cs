using System.Reflection.Emit;
using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>Writes the straight-line code that replaces a block's slots with their next values.</summary>
internal sealed class StepEmitter(ILGenerator il, CompiledModel model, InstructionSet instructions, BlockLocals block)
{
    private readonly Dictionary<Node, LocalBuilder> tables = [];
    private readonly Dictionary<Node, VirtualRegister[]> values = [];

    /// <summary>Returns how many references to locals it has written.</summary>
    /// <param name="stepsBack">Which entry of the tables to read: 0 for the coming step's, 1 for the one just taken.</param>
    public int Emit(IReadOnlyList<Node> updates, int stepsBack)
    {
        foreach (var table in Node.Reach(updates, model.IsInLoop).Where(block.Tables.ContainsKey))
        {
            il.Emit(OpCodes.Ldloc, block.Tables[table]);
            il.Offset(block.Step, -stepsBack * sizeof(double));
            il.Emit(OpCodes.Ldind_R8);
            instructions.Broadcast(il);
            il.Emit(OpCodes.Stloc, tables[table] = il.DeclareLocal(instructions.Vector));
        }

        var schedule = new Schedule(model, updates);
        var order = InOrder(schedule, updates);
        var budget = block.IsShortOfRegisters ? schedule.RegistersForValues : int.MaxValue;
        var registers = new RegisterAllocator(il, instructions, block.Memory, budget);
        for (var position = 0; position < order.Count; position++)
        {
            order[position].Inputs.ForEach(input => registers.Prefetch(input, position));
            Write(order[position], registers);
        }

        return registers.References;
    }

    /// <summary>Each task for each vector. A few vectors go through the step together, and then the next few.</summary>
    private List<Instruction> InOrder(Schedule schedule, IReadOnlyList<Node> updates)
    {
        var together = schedule.InterleavedVectors(block.Vectors);
        var operations = block.IsShortOfRegisters && together == 1 ? Interleaver.Spread(schedule.Operations) : schedule.Operations;
        var tasks = StepOrder.Of(model, operations, updates);
        var order = new List<Instruction>();
        for (var first = 0; first < block.Vectors; first += together)
        {
            foreach (var task in tasks)
            {
                for (var vector = first; vector < Math.Min(first + together, block.Vectors); vector++)
                {
                    var inputs = task.Reads.FindAll(MayHaveRegister).ConvertAll(node => ValueOf(node, vector));
                    inputs.ForEach(input => input.Reads.Enqueue(order.Count));
                    order.Add(new(task, vector, inputs));
                }
            }
        }

        return order;
    }

    // Hoisted values get registers only if the slots are in memory. Otherwise the slots have taken them all.
    private bool MayHaveRegister(Node node) => model.IsInLoop(node) || (block.IsShortOfRegisters && !tables.ContainsKey(node));

    private void Write(Instruction instruction, RegisterAllocator registers)
    {
        var (task, vector, inputs) = instruction;
        var node = task.Node;
        void Load(Node argument) => registers.Load(ValueOf(argument, vector));

        if (task.Slot is { } slot)
        {
            block.Slots.Store(slot, vector, () => Load(node));
            inputs.ForEach(registers.NoteRead);
            return;
        }

        if (node.IsSlot)
        {
            // The slot is about to be overwritten, so its old value cannot be loaded from there again.
            Load(node);
            ValueOf(node, vector).Reload = null;
        }
        else
        {
            new OperationEmitter(il, instructions, Load, model.IsInLoop).Compute(node);
        }

        inputs.ForEach(registers.NoteRead);
        registers.Store(ValueOf(node, vector));
    }

    private VirtualRegister ValueOf(Node node, int vector)
    {
        if (!values.TryGetValue(node, out var byVector))
        {
            values[node] = byVector = new VirtualRegister[block.Vectors];
        }

        return byVector[model.IsUniform(node) ? 0 : vector] ??= new() { Reload = WayToLoad(node, vector) };
    }

    private Action? WayToLoad(Node node, int vector) => node switch
    {
        { IsSlot: true } => () => block.Slots.Load(model.SlotOf(node), vector),
        _ when tables.TryGetValue(node, out var table) => () => il.Emit(OpCodes.Ldloc, table),
        _ when !model.IsInLoop(node) => () => LoadHoisted(node, vector),
        _ => null,
    };

    private void LoadHoisted(Node node, int vector)
    {
        var isLane = node.DependsOn(model.Lanes);
        il.Emit(OpCodes.Ldloc, isLane ? block.LaneArena : block.Arena);
        il.Offset((model.PlaceOf(node) + (isLane ? vector * instructions.Lanes : 0)) * sizeof(double));
        SpillArea.LoadVolatile(il, instructions);
    }

    private sealed record Instruction(StepTask Task, int Vector, List<VirtualRegister> Inputs);
}

/// <summary>The locals in which a kernel holds the block that it is working on.</summary>
/// <param name="IsShortOfRegisters">Whether all its slots are in memory.</param>
/// <param name="LaneArena">The arena, moved on to the block's first lane.</param>
internal sealed record BlockLocals(
    BlockSlots Slots,
    SpillArea Memory,
    bool IsShortOfRegisters,
    IReadOnlyDictionary<Node, LocalBuilder> Tables,
    LocalBuilder Arena,
    LocalBuilder LaneArena,
    LocalBuilder Step)
{
    public int Vectors => Slots.Vectors;
}
