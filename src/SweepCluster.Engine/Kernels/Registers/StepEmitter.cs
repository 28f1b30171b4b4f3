using System.Reflection.Emit;
using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>Writes the straight-line code that replaces a block's slots with their next values.</summary>
internal sealed class StepEmitter(ILGenerator il, CompiledModel model, InstructionSet instructions, BlockLocals block)
{
    private readonly Dictionary<Node, LocalBuilder> tables = [];
    private readonly Dictionary<Node, StepValue[]> values = [];

    /// <summary>Returns how many instructions that name a local it has written.</summary>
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
        var turns = Turns(schedule, updates);
        var held = new StepValues(il, instructions, block.Memory, block.IsShortOfRegisters ? schedule.RegistersForValues : int.MaxValue);
        for (var number = 0; number < turns.Count; number++)
        {
            turns[number].Inputs.ForEach(input => held.Fetch(input, number));
            Take(turns[number], held);
        }

        return held.References;
    }

    private List<Turn> Turns(Schedule schedule, IReadOnlyList<Node> updates)
    {
        var abreast = schedule.Abreast(block.Vectors);
        var operations = block.IsShortOfRegisters && abreast == 1 ? Interleaver.Spread(schedule.Operations) : schedule.Operations;
        var tasks = StepOrder.Of(model, operations, updates);
        var turns = new List<Turn>();
        for (var first = 0; first < block.Vectors; first += abreast)
        {
            foreach (var task in tasks)
            {
                for (var vector = first; vector < Math.Min(first + abreast, block.Vectors); vector++)
                {
                    var inputs = task.Reads.FindAll(MayHaveRegister).ConvertAll(node => ValueOf(node, vector));
                    inputs.ForEach(input => input.Reads.Enqueue(turns.Count));
                    turns.Add(new(task, vector, inputs));
                }
            }
        }

        return turns;
    }

    // Where the slots are in registers, they have taken those that hoisted values could have had.
    private bool MayHaveRegister(Node node) => model.IsInLoop(node) || (block.IsShortOfRegisters && !tables.ContainsKey(node));

    private void Take(Turn turn, StepValues held)
    {
        var ((node, slot, _), vector, inputs) = turn;
        void Load(Node argument) => held.Load(ValueOf(argument, vector));

        if (slot is not null)
        {
            block.Slots.Store(slot.Value, vector, () => Load(node));
            inputs.ForEach(held.NoteRead);
            return;
        }

        if (node.IsSlot)
        {
            Load(node);
            ValueOf(node, vector).Reload = null;
        }
        else
        {
            new OperationEmitter(il, instructions, Load, model.IsInLoop).Compute(node);
        }

        inputs.ForEach(held.NoteRead);
        held.Keep(ValueOf(node, vector));
    }

    private StepValue ValueOf(Node node, int vector)
    {
        if (!values.TryGetValue(node, out var byVector))
        {
            values[node] = byVector = new StepValue[block.Vectors];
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
        il.Offset(null, (model.PlaceOf(node) + (isLane ? vector * instructions.Lanes : 0)) * sizeof(double));
        BlockMemory.LoadAfresh(il, instructions);
    }

    private sealed record Turn(StepTask Task, int Vector, List<StepValue> Inputs);
}

/// <summary>The locals in which a kernel holds the block that it is working on.</summary>
/// <param name="IsShortOfRegisters">Whether all its slots are in memory.</param>
/// <param name="LaneArena">The arena, moved on to the block's first lane.</param>
internal sealed record BlockLocals(
    BlockSlots Slots,
    BlockMemory Memory,
    bool IsShortOfRegisters,
    IReadOnlyDictionary<Node, LocalBuilder> Tables,
    LocalBuilder Arena,
    LocalBuilder LaneArena,
    LocalBuilder Step)
{
    public int Vectors => Slots.Vectors;
}
