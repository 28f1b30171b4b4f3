using System.Reflection.Emit;
using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>Writes the <see cref="Kernel"/> of a small model as one method, at any width.</summary>
/// <remarks>
/// <code>
/// for each block:
///     if it checks first and no lane is within bounds: drop it
///     load its slots
///     until the last step:
///         take the rows up to the next check, each some steps and a row's end
///         if no lane is within bounds: store the loss and drop it
///     store its slots and keep it
/// </code>
/// </remarks>
internal sealed class KernelEmitter
{
    /// <summary>The JIT does not optimise a method in which 8,000 instructions name a local. This leaves some for the loops.</summary>
    private const int MostReferences = 7_700;

    private readonly ILGenerator il;
    private readonly CompiledModel model;
    private readonly InstructionSet instructions;
    private readonly BlockLocals block;

    // The block's first lane, in bytes.
    private readonly LocalBuilder lane;
    private readonly LocalBuilder scratch;
    private int references;

    private KernelEmitter(ILGenerator il, CompiledModel model, Loop loop, InstructionSet instructions, int vectors)
    {
        this.il = il;
        this.model = model;
        this.instructions = instructions;
        lane = il.DeclareLocal(typeof(nint));
        var inMemory = new Schedule(model, loop.Step).SlotsInMemory(vectors);
        scratch = Pointer();
        var memory = new BlockMemory(il, instructions, scratch, inMemory * vectors);
        var slots = new BlockSlots(il, instructions, vectors, inMemory, memory);
        var tables = Node.Reach(loop.Updates, model.IsInLoop).Where(node => !model.IsInLoop(node) && node.DependsOn(Dependence.Time));
        var isShort = inMemory == model.Recurrence.Slots.Count;
        block = new(slots, memory, isShort, tables.ToDictionary(table => table, _ => Pointer()), Pointer(), Pointer(), Pointer());
    }

    /// <summary>Null if the method would be too long for the JIT to optimise.</summary>
    public static Kernel? Emit(CompiledModel model, Loop loop, InstructionSet instructions, int vectors)
    {
        // The name is what DOTNET_JitDisasm=SweepKernel matches.
        var method = new DynamicMethod("SweepKernel", typeof(int), [typeof(KernelCall*)], typeof(KernelEmitter), skipVisibility: true)
        {
            InitLocals = false,
        };
        var emitter = new KernelEmitter(method.GetILGenerator(), model, loop, instructions, vectors);
        emitter.Blocks(loop);
        return emitter.references <= MostReferences ? method.CreateDelegate<Kernel>() : null;
    }

    private void Blocks(Loop loop)
    {
        // Each vector of each slot is loaded, stored and written once.
        references = 6 * model.Recurrence.Slots.Count * block.Vectors;
        var cursor = Pointer();
        var kept = Pointer();
        var next = Label();
        var load = Label();
        var rows = Label();
        var keep = Label();
        var drop = Label();
        var done = Label();
        Copy(nameof(KernelCall.Blocks), cursor);
        Copy(nameof(KernelCall.Kept), kept);
        Copy(nameof(KernelCall.Arena), block.Arena);
        Copy(nameof(KernelCall.Scratch), scratch);
        foreach (var (table, local) in block.Tables)
        {
            Field(nameof(KernelCall.Tables));
            il.Offset(null, model.PlaceOf(table) * IntPtr.Size);
            il.Emit(OpCodes.Ldind_I);
            il.Emit(OpCodes.Stloc, local);
        }

        il.MarkLabel(next);
        JumpIfReached(cursor, nameof(KernelCall.BlocksEnd), done);
        il.Emit(OpCodes.Ldloc, cursor);
        il.Emit(OpCodes.Ldind_I4);
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Stloc, lane);
        il.Advance(cursor, sizeof(int));
        LoadSlots(0, 1);
        Field(nameof(KernelCall.ChecksFirst));
        il.Emit(OpCodes.Brfalse, load);
        JumpUnlessWithinBounds(next);

        il.MarkLabel(load);
        LoadSlots(1, model.Recurrence.Slots.Count);
        il.Emit(OpCodes.Ldloc, block.Arena);
        il.Offset(lane);
        il.Emit(OpCodes.Stloc, block.LaneArena);
        Copy(nameof(KernelCall.FirstStep), block.Step);

        il.MarkLabel(rows);
        JumpIfReached(block.Step, nameof(KernelCall.EndStep), keep);
        RowsUntilCheck(loop);
        JumpUnlessWithinBounds(drop);
        il.Emit(OpCodes.Br, rows);

        il.MarkLabel(drop);
        StoreSlots(1);
        CountSteps();
        il.Emit(OpCodes.Br, next);

        il.MarkLabel(keep);
        StoreSlots(model.Recurrence.Slots.Count);
        CountSteps();
        il.Emit(OpCodes.Ldloc, kept);
        il.Emit(OpCodes.Ldloc, lane);
        il.Emit(OpCodes.Conv_I4);
        il.Emit(OpCodes.Stind_I4);
        il.Advance(kept, sizeof(int));
        il.Emit(OpCodes.Br, next);

        il.MarkLabel(done);
        il.Emit(OpCodes.Ldloc, kept);
        Field(nameof(KernelCall.Kept));
        il.Emit(OpCodes.Sub);
        il.Emit(OpCodes.Conv_I4);
        il.Emit(OpCodes.Ldc_I4, sizeof(int));
        il.Emit(OpCodes.Div);
        il.Emit(OpCodes.Ret);
    }

    private void RowsUntilCheck(Loop loop)
    {
        var stop = Pointer();
        var rowEnd = Pointer();
        var row = Label();
        var step = Label();
        Field(nameof(KernelCall.StepsBetweenChecks));
        il.Offset(block.Step);
        Field(nameof(KernelCall.EndStep));
        il.Emit(OpCodes.Call, typeof(Math).GetMethod(nameof(Math.Min), [typeof(nint), typeof(nint)])!);
        il.Emit(OpCodes.Stloc, stop);

        il.MarkLabel(row);
        il.Emit(OpCodes.Ldloc, block.Step);
        il.Offset(null, loop.Steps * sizeof(double));
        il.Emit(OpCodes.Stloc, rowEnd);
        il.MarkLabel(step);
        references += new StepEmitter(il, model, instructions, block).Emit(loop.Step, stepsBack: 0);
        if (loop.RepeatsWhile is { } slot)
        {
            JumpIfAnyIsPositive(model.SlotOf(slot), step);
        }

        il.Advance(block.Step, sizeof(double));
        if (loop.Steps > 1)
        {
            RepeatWhileBefore(rowEnd, step);
        }

        references += new StepEmitter(il, model, instructions, block).Emit(loop.RowEnd, stepsBack: 1);
        RepeatWhileBefore(stop, row);
    }

    private void CountSteps()
    {
        il.Emit(OpCodes.Ldarg_0);
        Field(nameof(KernelCall.StepsTaken));
        il.Offset(block.Step);
        Field(nameof(KernelCall.FirstStep));
        il.Emit(OpCodes.Sub);
        il.Emit(OpCodes.Stfld, typeof(KernelCall).GetField(nameof(KernelCall.StepsTaken))!);
    }

    private void JumpIfAnyIsPositive(int slot, Label target)
    {
        for (var vector = 0; vector < block.Vectors; vector++)
        {
            instructions.Constant(il, 0.5);
            block.Slots.Load(slot, vector);
            instructions.Call(il, nameof(OneLane.LessThanOrEqualAny));
            il.Emit(OpCodes.Brtrue, target);
        }
    }

    // A block that goes on nearly always does so at its first vector.
    private void JumpUnlessWithinBounds(Label target)
    {
        var within = Label();
        for (var vector = 0; vector < block.Vectors; vector++)
        {
            block.Slots.Load(0, vector);
            Field(nameof(KernelCall.RowBound));
            instructions.Broadcast(il);
            Address(nameof(KernelCall.LaneBounds), 0, vector);
            il.Emit(OpCodes.Ldobj, instructions.Vector);
            instructions.Call(il, nameof(OneLane.MaxNative));
            instructions.Call(il, nameof(OneLane.LessThanOrEqualAny));
            il.Emit(OpCodes.Brtrue, within);
        }

        il.Emit(OpCodes.Br, target);
        il.MarkLabel(within);
    }

    private void LoadSlots(int first, int end)
    {
        foreach (var (slot, vector) in Vectors(first, end))
        {
            block.Slots.Store(slot, vector, () =>
            {
                Address(nameof(KernelCall.From), slot, vector);
                il.Emit(OpCodes.Ldobj, instructions.Vector);
            });
        }
    }

    private void StoreSlots(int end)
    {
        var to = Pointer();
        Address(nameof(KernelCall.To), 0, 0);
        il.Emit(OpCodes.Stloc, to);
        foreach (var (slot, vector) in Vectors(0, end))
        {
            il.Emit(OpCodes.Ldloc, to);
            il.Offset(null, Bytes(slot, vector));
            block.Slots.Load(slot, vector);
            il.Emit(OpCodes.Stobj, instructions.Vector);
        }
    }

    private IEnumerable<(int Slot, int Vector)> Vectors(int firstSlot, int endSlot) =>
        Enumerable.Range(firstSlot, endSlot - firstSlot).SelectMany(slot => Enumerable.Range(0, block.Vectors).Select(v => (slot, v)));

    private int Bytes(int slot, int vector) => (slot * CompiledModel.LaneStride + vector * instructions.Lanes) * sizeof(double);

    private void Address(string field, int slot, int vector)
    {
        Field(field);
        il.Offset(lane, Bytes(slot, vector));
    }

    private void JumpIfReached(LocalBuilder position, string endField, Label target)
    {
        il.Emit(OpCodes.Ldloc, position);
        Field(endField);
        il.Emit(OpCodes.Bge_Un, target);
    }

    private void RepeatWhileBefore(LocalBuilder end, Label top)
    {
        il.Emit(OpCodes.Ldloc, block.Step);
        il.Emit(OpCodes.Ldloc, end);
        il.Emit(OpCodes.Blt, top);
    }

    private void Copy(string field, LocalBuilder local)
    {
        Field(field);
        il.Emit(OpCodes.Stloc, local);
    }

    private void Field(string name)
    {
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldfld, typeof(KernelCall).GetField(name)!);
    }

    private LocalBuilder Pointer() => il.DeclareLocal(typeof(nint));

    private Label Label() => il.DefineLabel();
}
