using System.Reflection.Emit;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Kernels;

/// <summary>Writes the <see cref="Kernel"/> of a small model as one method, at any width.</summary>
/// <remarks>
/// <code>
/// for each block:
///     if it checks first and no lane is within bounds: drop it
///     load its slots
///     until the last step:
///         take the rows up to the next check, each some steps and a row's end, with a poll before each step if it polls
///         if no lane is within bounds: store the loss and drop it
///     store its slots and keep it
/// </code>
/// </remarks>
internal sealed class KernelEmitter
{
    /// <summary>The JIT does not optimise a method that refers to locals 8,000 times. The other 300 are for the control flow.</summary>
    private const int MostReferences = 7_700;

    private readonly ILGenerator il;
    private readonly CompiledModel model;
    private readonly InstructionSet instructions;
    private readonly BlockLocals block;
    private readonly bool polls;

    // The block's first lane, in bytes.
    private readonly LocalBuilder lane;
    private readonly LocalBuilder scratch;
    private int references;

    private KernelEmitter(ILGenerator il, CompiledModel model, Loop loop, InstructionSet instructions, KernelVariant variant)
    {
        var vectors = variant.Vectors;
        this.il = il;
        this.model = model;
        this.instructions = instructions;
        polls = variant.Polls;
        lane = il.DeclarePointer();
        scratch = il.DeclarePointer();
        var inMemory = new Schedule(model, loop.Step).SlotsInMemory(vectors);
        var memory = new SpillArea(il, instructions, scratch, inMemory * vectors);
        var tables = Node.Reach(loop.Updates, model.IsInLoop, keeps: model.IsTable);
        block = new(
            new(il, instructions, vectors, inMemory, memory, lane),
            memory,
            IsShortOfRegisters: inMemory == model.Recurrence.Slots.Count,
            Tables: tables.ToDictionary(table => table, _ => il.DeclarePointer()),
            Arena: il.DeclarePointer(),
            LaneArena: il.DeclarePointer(),
            Step: il.DeclarePointer());
    }

    /// <summary>Null if the method would be too long for the JIT to optimise.</summary>
    public static Kernel? Emit(CompiledModel model, Loop loop, InstructionSet instructions, KernelVariant variant)
    {
        // The name is what DOTNET_JitDisasm=SweepKernel matches.
        var method = new DynamicMethod("SweepKernel", typeof(int), [typeof(KernelCall*)], typeof(KernelEmitter), skipVisibility: true)
        {
            InitLocals = false,
        };
        var emitter = new KernelEmitter(method.GetILGenerator(), model, loop, instructions, variant);
        emitter.Blocks(loop);
        return emitter.references <= MostReferences ? method.CreateDelegate<Kernel>() : null;
    }

    private void Blocks(Loop loop)
    {
        var slots = model.Recurrence.Slots.Count;

        // Each vector of each slot is loaded, stored and written once.
        references = 6 * slots * block.Vectors;
        var cursor = il.DeclarePointer();
        var kept = il.DeclarePointer();
        var next = il.DefineLabel();
        var load = il.DefineLabel();
        var rows = il.DefineLabel();
        var keep = il.DefineLabel();
        var drop = il.DefineLabel();
        var done = il.DefineLabel();
        Prologue(cursor, kept);

        il.MarkLabel(next);
        JumpIfReached(cursor, nameof(KernelCall.BlocksEnd), done);
        ReadLane(cursor);
        block.Slots.CopyIn(0, 1);
        il.LoadField(nameof(KernelCall.ChecksFirst));
        il.Emit(OpCodes.Brfalse, load);
        JumpUnlessWithinBounds(next);

        il.MarkLabel(load);
        block.Slots.CopyIn(1, slots);
        il.Emit(OpCodes.Ldloc, block.Arena);
        il.Offset(lane);
        il.Emit(OpCodes.Stloc, block.LaneArena);
        il.CopyField(nameof(KernelCall.FirstStep), block.Step);

        il.MarkLabel(rows);
        JumpIfReached(block.Step, nameof(KernelCall.EndStep), keep);
        RowsUntilCheck(loop);
        JumpUnlessWithinBounds(drop);
        il.Emit(OpCodes.Br, rows);

        il.MarkLabel(drop);
        block.Slots.CopyOut(1);
        CountSteps();
        il.Emit(OpCodes.Br, next);

        il.MarkLabel(keep);
        block.Slots.CopyOut(slots);
        CountSteps();
        AppendLane(kept);
        il.Emit(OpCodes.Br, next);

        il.MarkLabel(done);
        ReturnCountOf(kept);
    }

    private void Prologue(LocalBuilder cursor, LocalBuilder kept)
    {
        il.CopyField(nameof(KernelCall.Blocks), cursor);
        il.CopyField(nameof(KernelCall.Kept), kept);
        il.CopyField(nameof(KernelCall.Arena), block.Arena);
        il.CopyField(nameof(KernelCall.Scratch), scratch);
        foreach (var (table, local) in block.Tables)
        {
            il.LoadField(nameof(KernelCall.Tables));
            il.Offset(model.PlaceOf(table) * IntPtr.Size);
            il.Emit(OpCodes.Ldind_I);
            il.Emit(OpCodes.Stloc, local);
        }
    }

    // lane = *cursor++
    private void ReadLane(LocalBuilder cursor)
    {
        il.Emit(OpCodes.Ldloc, cursor);
        il.Emit(OpCodes.Ldind_I4);
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Stloc, lane);
        il.Advance(cursor, sizeof(int));
    }

    // *kept++ = lane
    private void AppendLane(LocalBuilder kept)
    {
        il.Emit(OpCodes.Ldloc, kept);
        il.Emit(OpCodes.Ldloc, lane);
        il.Emit(OpCodes.Conv_I4);
        il.Emit(OpCodes.Stind_I4);
        il.Advance(kept, sizeof(int));
    }

    // return kept - call->Kept
    private void ReturnCountOf(LocalBuilder kept)
    {
        il.Emit(OpCodes.Ldloc, kept);
        il.LoadField(nameof(KernelCall.Kept));
        il.Emit(OpCodes.Sub);
        il.Emit(OpCodes.Conv_I4);
        il.Emit(OpCodes.Ldc_I4, sizeof(int));
        il.Emit(OpCodes.Div);
        il.Emit(OpCodes.Ret);
    }

    private void RowsUntilCheck(Loop loop)
    {
        var stop = il.DeclarePointer();
        var rowEnd = il.DeclarePointer();
        var row = il.DefineLabel();
        var step = il.DefineLabel();
        il.LoadField(nameof(KernelCall.StepsBetweenChecks));
        il.Offset(block.Step);
        il.LoadField(nameof(KernelCall.EndStep));
        il.Emit(OpCodes.Call, typeof(Math).GetMethod(nameof(Math.Min), [typeof(nint), typeof(nint)])!);
        il.Emit(OpCodes.Stloc, stop);

        il.MarkLabel(row);
        il.Emit(OpCodes.Ldloc, block.Step);
        il.Offset(loop.Steps * sizeof(double));
        il.Emit(OpCodes.Stloc, rowEnd);
        il.MarkLabel(step);
        if (polls)
        {
            Poll();
        }

        references += new StepEmitter(il, model, instructions, block).Emit(loop.Step, stepsBack: 0);
        if (loop.RepeatsWhile is { } slot)
        {
            JumpIfAnyIsTrue(model.SlotOf(slot), step);
        }

        il.Advance(block.Step, sizeof(double));
        if (loop.Steps > 1)
        {
            RepeatWhileBefore(rowEnd, step);
        }

        references += new StepEmitter(il, model, instructions, block).Emit(loop.RowEnd, stepsBack: 1);
        RepeatWhileBefore(stop, row);
    }

    // if (*call->IsInterrupted) Interrupt.Poll()
    private void Poll()
    {
        var goOn = il.DefineLabel();
        il.LoadField(nameof(KernelCall.IsInterrupted));
        il.Emit(OpCodes.Volatile);
        il.Emit(OpCodes.Ldind_U1);
        il.Emit(OpCodes.Brfalse, goOn);
        block.Slots.SaveAround(() => il.Emit(OpCodes.Call, typeof(Interrupt).GetMethod(nameof(Interrupt.Poll))!));
        il.MarkLabel(goOn);
    }

    // call->StepsTaken += step - call->FirstStep
    private void CountSteps()
    {
        il.Emit(OpCodes.Ldarg_0);
        il.LoadField(nameof(KernelCall.StepsTaken));
        il.Offset(block.Step);
        il.LoadField(nameof(KernelCall.FirstStep));
        il.Emit(OpCodes.Sub);
        il.Emit(OpCodes.Stfld, typeof(KernelCall).GetField(nameof(KernelCall.StepsTaken))!);
    }

    private void JumpIfAnyIsTrue(int slot, Label target)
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
        var within = il.DefineLabel();
        for (var vector = 0; vector < block.Vectors; vector++)
        {
            block.Slots.Load(0, vector);
            il.LoadField(nameof(KernelCall.RowBound));
            instructions.Broadcast(il);
            block.Slots.LoadFromCall(nameof(KernelCall.LaneBounds), 0, vector);
            instructions.Call(il, nameof(OneLane.MaxNative));
            instructions.Call(il, nameof(OneLane.LessThanOrEqualAny));
            il.Emit(OpCodes.Brtrue, within);
        }

        il.Emit(OpCodes.Br, target);
        il.MarkLabel(within);
    }

    private void JumpIfReached(LocalBuilder position, string endField, Label target)
    {
        il.Emit(OpCodes.Ldloc, position);
        il.LoadField(endField);
        il.Emit(OpCodes.Bge_Un, target);
    }

    private void RepeatWhileBefore(LocalBuilder end, Label top)
    {
        il.Emit(OpCodes.Ldloc, block.Step);
        il.Emit(OpCodes.Ldloc, end);
        il.Emit(OpCodes.Blt, top);
    }
}
